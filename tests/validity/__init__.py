"""Whether Excel would open a file without repair, as far as that can be told without Excel."""

from tests.validity.package import assert_valid_for_excel, faults_for_excel

__all__ = ["assert_valid_for_excel", "faults_for_excel"]
