"""xlsolv doctor"""

import platform

import click

from ... import __version__
from ..hosts import host_option, installation_of


@click.command("doctor")
@host_option
def command(host: str) -> None:
    """Check the installation, and say how to correct what is wrong."""
    click.echo(f"xlsolv {__version__}, Python {platform.python_version()}, {platform.system()}, host {host}")
    findings = installation_of(host).diagnose()
    for finding in findings:
        click.echo(f"{'ok' if finding.ok else 'FAULT':<6}{finding.what}")
        if finding.remedy:
            click.echo(f"{'':<6}{finding.remedy}")
    if not all(finding.ok for finding in findings):
        raise SystemExit(1)
