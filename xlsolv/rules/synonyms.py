"""Further names of the risks in the built-in matrices: German, French, Italian, Spanish and Dutch, in that order.

Words such as "risk", "risque de", "-risiko" and "underwriting" are left out, because matching ignores them.
"""

_INTEREST = (
    "Zins, Zinsänderung, Zinssatz; taux, taux d'intérêt; tasso, tasso di interesse, tassi di interesse; "
    "tipo de interés, tipos de interés; rente"
)
_LAPSE = (
    "Storno; cessation, rachat, rachats; estinzione anticipata, riscatto, riscatti; caída, caída de cartera; verval"
)
_NON_LIFE = (
    "Nichtleben, nichtlebensversicherungstechnisches, Nichtlebensversicherung, Schaden; non-vie; non vita, danni; "
    "no vida, distinto del seguro de vida, distintos del seguro de vida; schade, schadeverzekering, "
    "schadeverzekeringstechnisch"
)

_OTHER_NAMES = {
    "market": "Markt; marché; mercato; mercado",
    "default": (
        "Ausfall, Gegenparteiausfall, Gegenpartei; contrepartie, défaut, défaut de la contrepartie; controparte, "
        "inadempimento della controparte; contraparte, impago de la contraparte, incumplimiento de la contraparte; "
        "tegenpartij, tegenpartijkrediet, kredietrisico tegenpartij; cpty, cdr"
    ),
    "life": (
        "Leben, lebensversicherungstechnisches, Lebensversicherung; vie; vita; vida; leven, levensverzekering, "
        "levensverzekeringstechnisch"
    ),
    "health": (
        "Kranken, krankenversicherungstechnisches, Krankenversicherung; santé; malattia, salute; salud, enfermedad; "
        "ziekte, ziektekosten, zorg, ziekteverzekering, ziektekostenverzekering, ziekteverzekeringstechnisch"
    ),
    "non-life": _NON_LIFE,
    "interest": _INTEREST,
    "equity": "Aktien; action, actions; azionario, azioni; acciones, renta variable; aandelen",
    "property": "Immobilien; immobilier, actifs immobiliers; immobiliare; inmobiliario, inmuebles; vastgoed",
    "spread": "marge, écart de crédit; diferencial; kredietspread",
    "concentration": (
        "Konzentration, Marktrisikokonzentrationen; concentrations du risque de marché; concentrazione, "
        "concentrazioni del rischio di mercato; concentración, concentración de riesgo de mercado; concentratie, "
        "marktrisicoconcentraties"
    ),
    "currency": "Währung, Wechselkurs, Fremdwährung; change, devise; valutario, cambio; divisa, tipo de cambio; valuta",
    "mortality": "Sterblichkeit; mortalité; mortalità; mortalidad; overlijden, sterfte, kortleven",
    "longevity": "Langlebigkeit; longévité; longevità; longevidad; langleven",
    "disability": (
        "Invalidität, Invaliditäts-/Morbidität; invalidité, invalidité-morbidité, incapacité; invalidità, "
        "invalidità-morbilità; discapacidad, discapacidad y morbilidad; invaliditeit, invaliditeits- en morbiditeit, "
        "arbeidsongeschiktheid"
    ),
    "expense": "Kosten, Lebensversicherungskosten; dépenses, frais; spesa, spese; gastos",
    "revision": "revisione; herziening",
    "lapse": _LAPSE,
    "catastrophe": "Katastrophe, Katastrophen; catastrofe, catastrofale; catastrófico; ramp, rampen",
    "NSLT": "nach Art der Nichtleben, nach Art der Schaden, nAdNL; non similaire à la vie; no SLT",
    "SLT": "nach Art der Leben, nAdL; similaire à la vie",
    "premium and reserve": (
        "Prämien- und Reserve, Prämien- und Rückstellung; primes et réserve, prime et réserve, primes et réserves; "
        "tariffazione e riservazione; prima y reserva, primas y reservas; premie- en reserve; pr"
    ),
}
_OTHER_LINES = {
    "type 1": "Typ 1; tipo 1",
    "type 2": "Typ 2; tipo 2",
    "diversification": "Diversifikation; diversificazione; diversificación; diversificatie",
    "intangibles": (
        "Risiko immaterieller Vermögenswerte; risque lié aux immobilisations incorporelles; rischio relativo alle "
        "attività immateriali; riesgo de activos intangibles; risico van immateriële activa"
    ),
    "bscr": (
        "Basissolvenzkapitalanforderung; capital de solvabilité requis de base; requisito patrimoniale di solvibilità "
        "di base; capital de solvencia obligatorio básico; kernsolvabiliteitskapitaalvereiste"
    ),
    "operational": (
        "operationelles Risiko; risque opérationnel; rischio operativo; riesgo operacional; operationeel risico"
    ),
    "lac_tp": (
        "Verlustausgleichsfähigkeit der versicherungstechnischen Rückstellungen; capacité d'absorption des pertes des "
        "provisions techniques; capacità di assorbimento di perdite delle riserve tecniche; capacidad de absorción de "
        "pérdidas de las provisiones técnicas; verliescompensatievermogen van de technische voorzieningen"
    ),
    "lac_dt": (
        "Verlustausgleichsfähigkeit der latenten Steuern; capacité d'absorption des pertes des impôts différés; "
        "capacità di assorbimento di perdite delle imposte differite; capacidad de absorción de pérdidas de los "
        "impuestos diferidos; verliescompensatievermogen van uitgestelde belastingen"
    ),
    "scr": (
        "Solvenzkapitalanforderung; capital de solvabilité requis; requisito patrimoniale di solvibilità; "
        "capital de solvencia obligatorio; solvabiliteitskapitaalvereiste"
    ),
}


def _split(names: dict[str, str]) -> dict[str, tuple[str, ...]]:
    return {key: tuple(text.replace(";", ",").split(", ")) for key, text in names.items()}


OTHER_NAMES = _split(_OTHER_NAMES)
# The lines of the reporting template S.25.01 that are in no matrix, spelt in full.
OTHER_LINES = _split(_OTHER_LINES)

# The rows of the reporting template S.25.01.
ROW_CODES = {"market": "R0010", "default": "R0020", "life": "R0030", "health": "R0040", "non-life": "R0050"}

# The module whose name may accompany each matrix's risks, as in "Mkt_int" or "Life lapse".
MODULE_OF = {
    **dict.fromkeys(("MARKET_UP", "MARKET_DOWN_2015", "MARKET_DOWN_2027", "QIS3_MARKET"), "market"),
    "LIFE": "life",
    **dict.fromkeys(("HEALTH", "HEALTH_SLT"), "health"),
    "NONLIFE": "non-life",
}

INTEREST_DIRECTIONS = {
    "up": ("up", "upward", "increase", "rise", "anstieg", "hausse", "rialzo", "aumento", "subida", "stijging"),
    "down": ("down", "downward", "decrease", "fall", "ruckgang", "baisse", "ribasso", "bajada", "daling"),
}
