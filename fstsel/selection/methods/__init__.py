"""The published methods' terms. Each module registers its own, and the TOML file beside it declares their settings."""

import pkgutil
from importlib import import_module


def register_all() -> None:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
