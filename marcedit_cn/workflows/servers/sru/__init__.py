"""SRU: a query in a web address, and a reply in XML. Start at `protocol.Sru`."""
