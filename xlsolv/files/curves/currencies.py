"""The curves of EIOPA's workbooks, whose names and codes have changed over the years."""

from ...inputs.names import name_key

# The name that we use, the ISO code of the currency, and the other names and codes of the country.
_CURVES = (
    ("Euro", "EUR", "Euro area", "Eurozone"),
    ("Australia", "AUD", "AU"),
    ("Brazil", "BRL", "BR"),
    ("Bulgaria", "BGN", "BG"),
    ("Canada", "CAD", "CA"),
    ("Chile", "CLP", "CL"),
    ("China", "CNY", "CN"),
    ("Colombia", "COP", "CO"),
    ("Croatia", "HRK", "HR"),
    ("Czechia", "CZK", "CZ", "Czech Republic"),
    ("Denmark", "DKK", "DK"),
    ("Hong Kong", "HKD", "HK"),
    ("Hungary", "HUF", "HU"),
    ("Iceland", "ISK", "IS"),
    ("India", "INR", "IN"),
    ("Japan", "JPY", "JP"),
    ("Malaysia", "MYR", "MY"),
    ("Mexico", "MXN", "MX"),
    ("New Zealand", "NZD", "NZ"),
    ("Norway", "NOK", "NO"),
    ("Poland", "PLN", "PL"),
    ("Romania", "RON", "RO"),
    ("Russia", "RUB", "RU", "Russian Federation"),
    ("Singapore", "SGD", "SG"),
    ("South Africa", "ZAR", "ZA"),
    ("South Korea", "KRW", "KR", "Korea", "Republic of Korea"),
    ("Sweden", "SEK", "SE"),
    ("Switzerland", "CHF", "CH"),
    ("Taiwan", "TWD", "TW"),
    ("Thailand", "THB", "TH"),
    ("Turkey", "TRY", "TR", "Türkiye"),
    ("United Kingdom", "GBP", "GB", "UK", "Great Britain"),
    ("United States", "USD", "US", "USA", "United States of America"),
)
_NAMES = {name_key(spelling): curve[0] for curve in _CURVES for spelling in curve}


def curve_name(spelling: str) -> str:
    """One name for a curve in all years. The euro's members and Liechtenstein keep their own."""
    return _NAMES.get(name_key(spelling), spelling.strip())
