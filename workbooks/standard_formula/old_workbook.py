"""The figures of an edited or older workbook. The kit carries the values over; these set the sizes and formats."""

from dataclasses import replace
from typing import Any

from xlsolv.layout import Saved

from .figures import EXAMPLE, Data, Figures
from .structure import ALL, ITEMS, MODULES, OWN_FUNDS

_AMOUNTS = [*(key for module in MODULES for key in module.typed_parts), *ITEMS, OWN_FUNDS]
_TOTALS = [module.total_key for module in MODULES]


def saved_data(saved: Saved) -> Data:
    amounts = _numbers({key: saved.value(key) for key in (*_AMOUNTS, *_TOTALS)})
    return Data(replace(EXAMPLE.current, amounts=amounts), EXAMPLE.prior, _rows(saved))


def _rows(saved: Saved) -> tuple[Figures, ...]:
    modules = f"{ALL}modules"
    if modules not in saved:
        return ()

    def column(key: str, heading: str) -> list[Any]:
        """In release 0.1.0 these columns were not inputs."""
        return saved.column(ALL + key) if ALL + key in saved else saved.beside(modules, heading)

    names, units = column("undertaking", "Undertaking"), column("unit", "Unit")
    reported = {key: column(f"reported_{key}", f"Reported {key.upper()}") for key in ("bscr", "scr")}
    amounts = {key: saved.column(ALL + key) for key in _AMOUNTS if ALL + key in saved}
    return tuple(
        Figures(
            saved.source(modules),
            _numbers(dict(zip(_TOTALS, totals, strict=False)) | {key: each[i] for key, each in amounts.items()}),
            _numbers({key: each[i] for key, each in reported.items()}),
            undertaking=str(names[i] or ""),
            unit=str(units[i] or ""),
        )
        for i, totals in enumerate(saved.rows(modules))
    )


def _numbers(values: dict[str, Any]) -> dict[str, float]:
    """Text in place of an amount still needs its column, where it fails a check."""
    return {key: value if isinstance(value, (int, float)) else 0 for key, value in values.items() if value is not None}
