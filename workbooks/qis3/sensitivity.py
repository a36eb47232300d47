"""What each correlation is worth, with and without the signs."""

from itertools import combinations

from xlsolv.layout import NAVY, TEAL, TEXT, Axis, Book, Chart, Series, decimals

from .inputs import Inputs
from .workings import Workings

# Beyond this there are too many pairs for a chart.
_MOST_CHARTED_RISKS = 7


def lay_out_sensitivity(book: Book, inputs: Inputs, absolute: Workings, signed: Workings) -> None:
    count, fmt = len(inputs.risks), inputs.fmt
    sheet = book.sheet("Sensitivity", "The change of capital per unit of each correlation.", columns=max(count, 7))
    sheet.heading("How to read it")
    sheet.text(
        "Raising the correlation of one pair by 0.01 changes the capital by about a hundredth of the figure "
        'shown: c(i) × c(j) / capital (slide "Correlation Sensitivities"). A negative figure marks an internal hedge. '
        "A large change can make the correlations impossible together; Checks then says so."
    )
    squares = {}
    for word, mode, workings in (("QIS3", "absolute", absolute), ("Signed", "signed", signed)):
        sheet.heading(f"{word} capital")
        table = sheet.table("Risk", inputs.risks)
        squares[word] = square = table.reserve(inputs.risks, fmt=fmt, name=f"sensitivities_{mode}")
        c, capital = workings.amounts, workings.capital
        for j in range(count):
            entry = f"IF({capital}=0,0,{c.i}*{c[j]}/{capital})"
            table.fill(square[:, j], ["0" if i == j else entry for i in range(count)])
        # At a perfect hedge the slope is infinite, and the function refuses.
        call = f'IF({capital}=0,0,SCR_CORR_SENS({inputs.stresses},{inputs.correlations},"{mode}"))'
        by_function = sheet.table("By SCR_CORR_SENS", inputs.risks).array(inputs.risks, call, fmt=fmt)
        book.checks.agree(f"{word} sensitivities: formulas and SCR_CORR_SENS", square, by_function)
    if count > _MOST_CHARTED_RISKS:
        return

    sheet.heading("Pair by pair", new_page=True)
    pairs = list(combinations(range(count), 2))
    table = sheet.table("", len(pairs))
    labels = table.formula("Pair", [f'{inputs.risks[i]}&" and "&{inputs.risks[j]}' for i, j in pairs], fmt=TEXT)
    series = [
        Series(table.formula(word, [square[i, j] for i, j in pairs], fmt=fmt), colour=colour)
        for (word, square), colour in zip(squares.items(), (NAVY, TEAL), strict=True)
    ]
    axis = Axis(fmt=decimals(max(inputs.places - 2, 0)))
    sheet.charts(Chart("bar", "Change of capital per unit of correlation", labels, series, y_axis=axis), rows=20)
