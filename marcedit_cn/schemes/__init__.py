"""Classification schemes. Each module here that subclasses Scheme adds one."""

from importlib import import_module
from pkgutil import iter_modules

from marcedit_cn.schemes.scheme import Scheme

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

SCHEMES: dict[str, Scheme] = {
    kind.id: kind() for kind in sorted(Scheme.__subclasses__(), key=lambda kind: kind.id)
}
