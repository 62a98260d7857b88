"""The families of rules. Each module registers its rules, and has the checks that find their faults."""
