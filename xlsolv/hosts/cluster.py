"""A Dask cluster as an executor, with its failures as errors that a user can act on."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from .._version import __version__
from ..errors import FileError

CONNECT_SECONDS = 10
WORKER_SECONDS = 60


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Connect to the scheduler at `address`, whose workers must run this version of xlsolv."""
    if not address.strip():
        raise FileError("The scheduler's address is empty; give one such as tcp://127.0.0.1:8786.")
    try:
        import distributed
    except ImportError:
        raise FileError('A cluster needs Dask; install it with: pip install "xlsolv[dask]"') from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise FileError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise FileError(f"The Dask cluster at {address} has no workers; start one with `dask worker`.") from None

        # Nested, so that it is sent whole and runs on a worker that lacks xlsolv.
        def installed_version() -> str | None:
            try:
                return str(__import__("xlsolv").__version__)
            except ImportError:
                return None

        try:
            for worker, version in client.run(installed_version).items():
                if version != __version__:
                    found = f"xlsolv {version}" if version else "no xlsolv"
                    raise FileError(f"The Dask worker {worker} has {found}; install xlsolv {__version__} on each.")
            yield client.get_executor(pure=False)
        except (CancelledError, OSError, distributed.KilledWorker) as error:
            raise FileError(f"The Dask cluster at {address} failed during the run: {error}") from None
