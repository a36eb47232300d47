"""What a label or a heading says about its row or column: a total, a caption, an identifier, a period or a remark.

The words are English, German, French, Italian, Spanish and Dutch, as `words_of` spells them.
"""

import datetime
import re
from functools import lru_cache
from typing import Any

from .names import name_key, words_of
from .one_cell import is_label, is_number


def _set(words: str) -> frozenset[str]:
    return frozenset(words_of(words))


_SUMS = _set(
    "total totals subtotal subtotals grandtotal sum summe zwischensumme gesamt gesamtsumme gesamtergebnis insgesamt "
    "gesamtrisiko gesamtbetrag σ "
    "totaux somme totale totali subtotale somma totales suma totaal subtotaal eindtotaal"
)
# These mean a total only where they stand alone: "Aggregate XL" and "All risks property" are risks.
_SUMS_IF_ALONE = _set(
    "all overall aggregate aggregated combined tot som ensemble undiversified diversified scr bscr nscr bskr "
    "basisscr solvenzkapitalanforderung basissolvenzkapitalanforderung solvabiliteitskapitaalvereiste "
    "kernsolvabiliteitskapitaalvereiste"
)
_BESIDE_A_SUM = _set(
    "grand sub sous general generale of the de des der di risk risks risques risiken rischi riesgos module modules "
    "capital capitals charge charges requirement requirements loss losses claim claims amount gross net basic base "
    "basis final stand alone standalone lines"
)
_NOT_SUMS = re.compile(r"total(return|(and)?permanent|disab)|sum(assured|insured|atrisk)|lumpsum")
_OTHER_RESULTS = re.compile(
    r"diversifi[ckz]a|^divers?(benefit|effect|credit)|^div(benefit|effect|credit)|solvencycapitalrequirement"
    r"|capitaldesolvabiliterequis|requisitopatrimonialedisolvibilita|capitaldesolvenciaobligatorio"
    r"|^(total)?(eligible|basic)?ownfunds|^eigenmittel|^fondspropres|^(solvency|scr|coverage|cover)ratio|^mcr$"
    r"|^minimumcapitalrequirement|lossabsorbing|^lac(dt|tp)$|^r0(060|100|200|220)$|^(total)?requiredcapital$"
    r"|^(total)?capitalrequirement$"
)
_BESIDE_RISKS = re.compile(
    r"(of which|o w|thereof|davon|dont|di cui|de los cuales|waarvan|less) .+|net|gross|result|correlations?( .+)?|rho"
    r"|confidence( level)?|capital required|internal model|standard formula|solvency ii ratio"
)
_DERIVED = _set("share percent percentage proportion change difference movement delta anteil veranderung")
_STATISTICS = _set(
    "mean average avg median min minimum max maximum sd std stdev deviation variance skew skewness count var tvar "
    "percentile quantile mittelwert durchschnitt moyenne promedio gemiddelde"
)
_RISK_CAPTIONS = _set(
    "risk risks module modules submodule submodules category type class segment line lines lob item "
    "items component driver drivers factor factors label risiko risiken risikomodul modul sparte risque risques "
    "rischio rischi modulo riesgo riesgos risico"
)
_SCENARIO_CAPTIONS = _set("scenario scenarios szenario escenario case company entity undertaking")
_TERMS = _set("maturity maturities tenor tenors term terms laufzeit maturite scadenza plazo looptijd")
_TIMES = _set(
    "year years yr uwy uy ay yoa quarter qtr month day period date jahr quartal monat datum stichtag annee exercice "
    "trimestre mois anno mese ano mes fecha jaar kwartaal maand"
)
_IDENTIFIERS = _TIMES | _set("id no nr number ref index code row scenario sim simulation trial run path iteration")
_BESIDE_A_CAPTION = _set("name names description sub of by as at in")
_BESIDE_AN_IDENTIFIER = _BESIDE_A_CAPTION | _set(
    "accident underwriting uw reporting valuation financial calendar origin loss claim event policy account end"
)
_CURRENCIES = _set("eur euro euros gbp usd chf sek nok dkk pln")
_UNITS = _CURRENCIES | _set(
    "keur meur teur eurm eurk gbpm k m mn mln mio bn 000 000s tsd thousand thousands million millions unit units"
)
_AMOUNTS = _set(
    "scr bscr capital capitals charge charges requirement amount amounts value values gross net stand alone "
    "standalone solvency sd sds std dev stdev standard deviation deviations volatility skew skews skewness "
    "slope slopes move moves "
    "rate rates spot zero share before after betrag wert brutto netto montant valeur importo importe bedrag"
)
_CASES = _set("base baseline central stress stressed scenario actual plan budget forecast current prior previous")
_REMARKS = _set(
    "remark remarks comment comments commentary note notes source sources description explanation status "
    "bemerkung bemerkungen anmerkung anmerkungen kommentar quelle remarque remarques commentaire commentaires "
    "nota notas commento commenti osservazioni comentario comentarios observaciones opmerking opmerkingen toelichting"
)
_LOSSES = _set("loss losses verlust verluste perte pertes perdita perdite perdida perdidas verlies")
_PLACEHOLDERS = _set("na nan inf nil none null tbc tbd true false") | {""}

_YEAR = r"(?:19|20)\d\d"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_PERIOD = re.compile(
    rf"(?:(?:{_YEAR}|\d\d)?(?:q[1-4]|h[12]|[1-4][qh])(?:{_YEAR}|\d\d)?|(?:fy|ye|hy|cy|year|yearend)(?:{_YEAR}|\d\d?)"
    rf"|\d{{0,4}}{_YEAR}(?:\d{{0,4}}|[aefp]|ye)|\d{{0,2}}{_MONTH}(?:\d{{0,2}}{_YEAR}|\d\d)?)"
)
_UNIT_SIGN = re.compile(r"\W*(?:in )?[kmMT]?[€£$]\W*(?:k|m|mn|bn|000s?)?\W*")
_CODE = re.compile(r"[rc]\d{4}")
_ALMOST_A_NUMBER = re.compile(r"(?:\W*|(?:EUR|GBP|USD|CHF|ca?\.) ?)\d[\d.,' ]*\D{0,4}")


def _made_of(cell: Any, words: frozenset[str], beside: frozenset[str] = frozenset()) -> bool:
    """Whether a label holds one of `words`, and otherwise only words that may stand `beside` them."""
    if not isinstance(cell, str):
        return False
    own = words_of(cell)
    return not words.isdisjoint(own) and all(word in words or word in beside for word in own)


def _undated(cell: Any) -> Any:
    """A label without its years, quarters and units: "SCR Q4 2026 (EUR m)" is "scr"."""
    if not isinstance(cell, str):
        return cell
    return " ".join(word for word in words_of(cell) if word not in _UNITS and not _PERIOD.fullmatch(word))


def is_total(cell: Any) -> bool:
    """True for a label that cannot be a risk, because it names a result: "Total", "BSCR", "Diversification"."""
    return isinstance(cell, str) and _names_a_result(cell)


@lru_cache(maxsize=4096)
def _names_a_result(label: str) -> bool:
    is_sum = _made_of(_undated(label), _SUMS | _SUMS_IF_ALONE, _BESIDE_A_SUM)
    return is_sum or bool(_OTHER_RESULTS.search(name_key(label)))


def is_sum_label(cell: Any) -> bool:
    """True for the plainest totals only: "Total" and "Summe", but not "SCR" or "Combined"."""
    return is_total(cell) and _made_of(_undated(cell), _SUMS, _BESIDE_A_SUM)


def mentions_total(cell: Any) -> bool:
    """As `is_total`, and also for the total of something: "Total market risk", "Life subtotal"."""
    if not isinstance(cell, str):
        return False
    return is_total(cell) or not (_SUMS.isdisjoint(words_of(cell)) or _NOT_SUMS.search(name_key(cell)))


def is_beside_risks(label: str) -> bool:
    """True for a line that appears in lists of risks without being one: "of which ...", "Net", "Confidence level"."""
    return bool(_BESIDE_RISKS.fullmatch(" ".join(words_of(label)))) or is_statistic(label)


def is_derived_heading(cell: Any) -> bool:
    """True for the heading of a column that follows from another: "Share", "%", "Change"."""
    if not isinstance(cell, str):
        return False
    return cell.strip() in ("%", "Δ") or _made_of(
        cell.replace("%", " percent "), _DERIVED, _set("of in total scr bscr")
    )


def is_statistic(cell: Any) -> bool:
    """True for a label such as "Mean" or "VaR 99.5%"."""
    if not isinstance(cell, str):
        return False
    return _made_of(re.sub(r"[\d.,%]", " ", cell), _STATISTICS, _BESIDE_A_SUM | {"standard", "st", "dev"})


def is_risk_caption(cell: Any) -> bool:
    """True for the heading of a list of risks: "Risk", "Sub-module", "Line of business"."""
    is_of_business = isinstance(cell, str) and "risk" not in words_of(cell)  # "Business risk" is a risk
    return _made_of(cell, _RISK_CAPTIONS, _BESIDE_A_CAPTION | ({"business"} if is_of_business else set()))


def is_scenario_caption(cell: Any) -> bool:
    """True for the heading of a list of scenarios, entities or dates."""
    return _made_of(cell, _SCENARIO_CAPTIONS | (_IDENTIFIERS - {"index", "code", "row"}), _BESIDE_AN_IDENTIFIER)


def is_caption(cell: Any) -> bool:
    """True for a label that heads other labels and is not a risk: "Risk", "Scenario", "Year", "EUR m"."""
    is_plain = _made_of(cell, frozenset(["name", "code"]), _BESIDE_A_CAPTION)
    return is_plain or is_risk_caption(cell) or is_scenario_caption(cell) or (is_unit(cell) and not is_currency(cell))


def is_currency(cell: Any) -> bool:
    """True for a currency alone, which can be a unit but also the name of a risk."""
    return _made_of(cell, _CURRENCIES) or (isinstance(cell, str) and cell.strip() in ("€", "£", "$"))


def is_unit(cell: Any) -> bool:
    """True for a unit such as "EUR m", "in thousands", "€m" or "£'000"."""
    if not isinstance(cell, str):
        return False
    return _made_of(cell, _UNITS - {"k", "m"}, _UNITS | {"in", "of"}) or bool(_UNIT_SIGN.fullmatch(cell))


def is_identifier(cell: Any) -> bool:
    """True for the heading of years, dates, codes or running numbers: "UWY", "Claim no", "Accident year"."""
    return _made_of(cell, _IDENTIFIERS, _BESIDE_AN_IDENTIFIER) or (isinstance(cell, str) and cell.strip() == "#")


def is_time(cell: Any) -> bool:
    """True for the heading of years, quarters or dates."""
    return _made_of(cell, _TIMES, _BESIDE_AN_IDENTIFIER)


def is_identifier_heading(cell: Any) -> bool:
    """As `is_identifier`, and also for a heading that only mentions one: "Treaty year", but also "Run-off"."""
    return is_identifier(cell) or (isinstance(cell, str) and not _IDENTIFIERS.isdisjoint(words_of(cell)))


def is_remark_heading(cell: Any) -> bool:
    """True for a heading such as "Remarks", "Comment" or "Source"."""
    return _made_of(cell, _REMARKS, _set("and my our reviewer review data internal"))


def is_loss_heading(cell: Any) -> bool:
    """True for a heading such as "Loss", "Total loss" or "Loss of own funds (EUR m)", but not "Profit and loss"."""
    return _made_of(_undated(cell), _LOSSES, _set("total net one year 1y of in own funds basic bof nav equity value"))


def is_year(cell: Any) -> bool:
    """True for a whole number that could be a calendar year."""
    return is_number(cell) and 1950 <= cell <= 2100 and cell % 1 == 0


def is_recent_year(cell: Any) -> bool:
    """True for a year of reporting under Solvency II. Unlike 2000, such a number is rarely an amount."""
    return is_year(cell) and 2015 <= cell <= 2040


def is_period(cell: Any) -> bool:
    """True for a year, a date, or text such as "Q4 2026", "YE25" or "Dec 2026"."""
    if isinstance(cell, str):
        return bool(_PERIOD.fullmatch(name_key(cell)))
    return isinstance(cell, datetime.date) or is_year(cell)


def is_code(cell: Any) -> bool:
    """True for a row or column code of the reporting templates, such as "R0010"."""
    return isinstance(cell, str) and bool(_CODE.fullmatch(name_key(cell)))


def heads_figures(cell: Any) -> bool:
    """True for text that says what the figures under it are, or of when: "Gross SCR", "Q4 2026", "EUR m", "Base"."""
    if isinstance(cell, datetime.date):
        return True
    if not is_label(cell) or is_almost_a_number(cell):
        return False
    if is_period(cell) or is_unit(cell) or (is_code(cell) and cell.strip()[0] in "cC"):
        return True
    rest = _undated(cell)
    if not rest:
        return len(name_key(cell)) > 1
    return _made_of(re.sub(r"\b\d+\b", "", rest), _AMOUNTS | _CASES, _BESIDE_A_CAPTION | {"case"})


def is_case(cell: Any) -> bool:
    """True for the name of one set of figures among several, which is not a risk: "Q4 2026", "Base", "Gross"."""
    return heads_figures(cell) and not is_currency(cell)


def heads_a_line(cell: Any) -> bool:
    """True for the heading of a row or a column of numbers, dates or maturities, which cannot be one of them."""
    is_dated = not is_label(cell) or is_period(cell)
    return not is_dated and (heads_figures(cell) or is_caption(cell) or _made_of(cell, _TERMS, _set("in years")))


def is_placeholder(cell: Any) -> bool:
    """True for text that marks a missing figure: "n/a", "tbc"."""
    return isinstance(cell, str) and name_key(cell) in _PLACEHOLDERS


def is_almost_a_number(cell: Any) -> bool:
    """True for text such as "300m" or "EUR 12", which was meant as a figure."""
    return isinstance(cell, str) and bool(_ALMOST_A_NUMBER.fullmatch(cell.strip())) and not is_period(cell)
