"""What new and demo say about a template that they have built."""

from collections import Counter
from collections.abc import Iterator

import click

from ..layout.book import LEFT_OVER
from ..layout.checks import MATCH, MISPRINT, NOT_REPRODUCIBLE
from ..layout.templates import Built
from .commands.calc import echo_problems


def headline_lines(built: Built) -> Iterator[str]:
    """Each headline figure, with the published one beside it."""
    headlines = built.book.headlines
    width = max((len(headline.label) for headline in headlines), default=0)
    for headline in headlines:
        (value,) = built.values(headline.ref)
        spec = f",.{headline.places}{'%' if headline.percent else 'f'}"
        ours = format(value, spec) if isinstance(value, (int, float)) else str(value)
        published = "" if headline.published is None else f"   published {headline.published:{spec}}"
        yield f"  {headline.label:<{width}}  {ours:>12}{published}"


def echo_outcome(built: Built) -> bool:
    """Print the figures, the checks and any errors. True if all is well."""
    for line in headline_lines(built):
        click.echo(line)
    click.echo(f"  {built.workbook.get('checks_summary')}")
    if built.book.saved and next(built.book.saved.left_over(), None):
        click.echo(f'  Some entries of the old workbook fit none of the inputs; the sheet "{LEFT_OVER}" lists them.')
    counts = Counter(status for _, status in built.check_rows())
    if counts[MISPRINT] or counts[NOT_REPRODUCIBLE]:
        tally = ", ".join(
            f"{counts[status]} {status}" for status in (MATCH, MISPRINT, NOT_REPRODUCIBLE) if counts[status]
        )
        click.echo(f"  Published figures: {tally}. The Checks sheet says why.")
    for label in built.failed_checks():
        click.echo(f"  Failed: {label}", err=True)
    echo_problems(built.workbook)
    return not built.workbook.problems and built.workbook.get("checks_passed") is True
