"""What labels mean: synonyms of risks and options, totals, captions and periods."""

import pytest

from xlsolv import NotFoundError
from xlsolv.errors import InputError
from xlsolv.inputs import words
from xlsolv.inputs.matching import builtin_risk, interest_direction
from xlsolv.inputs.names import choice
from xlsolv.rules.correlations import MATRICES
from xlsolv.rules.synonyms import OTHER_NAMES
from xlsolv_udfs import SCR_BRIDGE

AS_REPORTED = {
    "BSCR": [
        "Marktrisiko|Gegenparteiausfallrisiko|Lebensversicherungstechnisches Risiko"
        "|Krankenversicherungstechnisches Risiko|Nichtlebensversicherungstechnisches Risiko",
        "Risque de marché|Risque de défaut de la contrepartie|Risque de souscription en vie"
        "|Risque de souscription en santé|Risque de souscription en non-vie",
        "Rischio di mercato|Rischio di inadempimento della controparte|Rischio di sottoscrizione per l'assicurazione "
        "vita|Rischio di sottoscrizione per l'assicurazione malattia|Rischio di sottoscrizione non vita",
        "Riesgo de mercado|Riesgo de impago de la contraparte|Riesgo de suscripción de seguro de vida"
        "|Riesgo de suscripción de seguros de salud|Riesgo de suscripción de seguros distintos del seguro de vida",
        "Marktrisico|Tegenpartijkredietrisico|Verzekeringstechnisch risico leven|Zorgrisico|Schadeverzekeringsrisico",
        "R0010|R0020|R0030|R0040|R0050",
        "SCR_mkt|SCRdef|SCR Life|Health SCR|SCRnl",
        "R0010 Market risk|Default (R0020)|3. Life|Health*|Non-life risk (1)",
    ],
    "MARKET_UP": [
        "Zinsänderungsrisiko|Aktienrisiko|Immobilienrisiko|Spread-Risiko|Marktrisikokonzentrationen|Währungsrisiko",
        "Risque de taux d'intérêt|Risque sur actions|Risque immobilier|Risque de spread|Concentration|Risque de change",
        "Renterisico|Aandelenrisico|Vastgoedrisico|Spreadrisico|Concentratierisico|Valutarisico",
        "Mkt_int|Mkt_eq|Mkt_prop|Mkt_sp|Mkt_conc|Mkt_fx",
    ],
    "LIFE": [
        "Sterblichkeitsrisiko|Langlebigkeitsrisiko|Invaliditätsrisiko|Kostenrisiko|Revisionsrisiko|Stornorisiko"
        "|Katastrophenrisiko",
        "Life_mort|Life longevity|Invalidité|Spese|Revisión|Vervalrisico|Catastrophe vie",
    ],
    "NONLIFE": ["Prämien- und Reserverisiko|NL cat|Risque de cessation en non-vie"],
}


@pytest.mark.parametrize(("matrix", "labels"), [(m, labels) for m, lists in AS_REPORTED.items() for labels in lists])
def test_risks_are_known_as_reports_name_them(matrix, labels):
    assert [builtin_risk(label, matrix) for label in labels.split("|")] == list(MATRICES[matrix].risks)


def test_no_synonym_names_another_risk():
    for name, matrix in MATRICES.items():
        for risk, synonyms in matrix.risks.items():
            assert {builtin_risk(label, name) for label in (risk, *synonyms, *OTHER_NAMES.get(risk, ()))} == {risk}


@pytest.mark.parametrize(
    ("label", "matrix"),
    [("Health lapse", "LIFE"), ("Life cat", "NONLIFE"), ("Equity type 1", "MARKET_UP"), ("Total", "BSCR")],
)
def test_a_risk_of_another_module_or_level_is_not_matched(label, matrix):
    assert builtin_risk(label, matrix) is None


def test_the_direction_of_interest_is_read():
    labels = ["Interest down", "Interest rate risk (up)", "IR_down shock", "Zinsanstiegsrisiko", "Interest", "Lapse up"]
    assert list(map(interest_direction, labels)) == ["down", "up", "down", "up", None, None]


def test_option_words_have_synonyms():
    assert choice("Normal", ("gaussian", "t"), "method") == "gaussian"
    assert choice("Gaussian", ("normal", "t"), "method") == "normal"
    assert choice("Student's t", ("normal", "t"), "method") == "t"
    with pytest.raises(InputError):
        choice("normal", ("lognormal", "t"), "method")


@pytest.mark.parametrize(
    ("rule", "yes", "no"),
    [
        (
            words.is_total,
            "TOTAL:|Grand total|Sub-total|Total 2026 (EUR m)|Summe|Totaal|Sous-total|BSCR|Basic SCR|R0100|Own funds"
            "|Less: diversification benefit|Sum of risks|Total before diversification"
            "|Basic Solvency Capital Requirement",
            "Total SE|TotalEnergies|Total market risk|SCR market|Aggregate XL|Risk|Loss|Capital|2026|Diversified fund",
        ),
        (words.mentions_total, "Total market risk|Life subtotal|2001 Total", "Total return swaps|Sum at risk|Motor"),
        (words.is_period, "Q4 2026|2026Q4|YE25|Dec-26|31.12.2026|2026-12-31|H1|FY2026", "Market|Marine|10Y|R0010"),
        (words.is_caption, "Risk module|Line of business|EUR m|€'000|in EUR|Year|Name", "Market risk|M|Index|Motor"),
        (words.heads_figures, "Gross SCR|SCR 2026|Amount (€m)|C0110|Std dev", "n/a|300m|see note|Motor|R0010"),
    ],
)
def test_labels_are_recognised(rule, yes, no):
    assert [label for label in yes.split("|") if not rule(label)] == []
    assert [label for label in no.split("|") if rule(label)] == []


def test_two_lists_are_paired_through_the_synonyms_of_a_built_in_matrix():
    before = {"FX": 3, "equity": 4}
    expected = SCR_BRIDGE(before, {"FX": 5, "equity": 9}, "MARKET_UP")
    assert SCR_BRIDGE(before, {"Equity risk": 9, "currency": 5}, "MARKET_UP") == expected
    for after in ({"property": 5, "equity": 9}, {"currency": 5, "FX": 9}):
        with pytest.raises(NotFoundError):
            SCR_BRIDGE(before, after, "MARKET_UP")
    with pytest.raises(NotFoundError):
        SCR_BRIDGE({"interest up": 3, "equity": 4}, {"interest down": 5, "equity": 9}, "MARKET_UP")
