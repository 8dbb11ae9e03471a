"""Many cases against one network, here or on any executor.

A ``job`` is what to do on each case, ``chunks`` go to an executor, and ``rows`` are the results.
``comparing`` puts exact answers side by side.
"""

import warnings
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

from ibviz.batch.job import Job, Kept, Result
from ibviz.batch.rows import result_columns, result_row
from ibviz.model.errors import Error
from ibviz.model.evidence import Evidence, Query, without_gaps
from ibviz.model.optional import HAS_THREADS, import_optional
from ibviz.network import Network

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas


class BatchResults(list[Result]):
    """A ``Snapshot`` for each case, or that case's ``Error``, in the order of the cases."""

    def __init__(self, results: Iterable[Result], ids: list[Any], columns: list[str]) -> None:
        super().__init__(results)
        self._ids, self._columns = ids, columns

    def to_frame(self) -> "pandas.DataFrame":
        """Return a pandas frame with a row for each case, and the columns of ``ibviz batch``."""
        pandas = import_optional("pandas")
        rows = [result_row(result) for result in self]
        index = (
            pandas.Index(self._ids, name="id", tupleize_cols=False)
            if len(self._ids) == len(rows)
            else None
        )
        return pandas.DataFrame(rows, index=index, columns=self._columns)


def batch(
    net: Network,
    cases: "Iterable[Evidence] | pandas.DataFrame",
    query: Query,
    *,
    ignore: Iterable[str] = (),
    executor: "Executor | None" = None,
    progress: bool = True,
    **options: Any,
) -> BatchResults:
    """Run ``posterior`` on each of many cases.

    With ``limit=0`` there are no explanations, and cases are answered hundreds at a time.

    Args:
        net: the network.
        cases: evidence mappings, or a pandas frame with a row for each.
        query: a node, a list of nodes, or ``None`` to explain the evidence alone.
        ignore: columns to leave out, such as the query's own, which would be taken as evidence.
        executor: any ``concurrent.futures`` executor, such as a process pool or a Dask client's
            ``get_executor()``. Without one the cases run here.
        progress: shows a bar on standard error.
        **options: the keywords of ``posterior``.

    Returns:
        A list with a ``Snapshot`` for each case, or that case's ``Error``. It has ``to_frame()``.

    Raises:
        Error: if the executor breaks down. Its ``finished`` is ``{index: result}`` for the cases
            that were answered.

    Example:
        >>> cases = [{"xray": "yes"}, {"xray": "no"}]
        >>> results = ibviz.batch(ibviz.example("asia"), cases, "lung", limit=0, progress=False)
        >>> [round(each.posterior["lung"]["yes"], 3) for each in results]
        [0.489, 0.001]
    """
    from ibviz.formats.cases.csv_files import numbered_cases

    job = Job.checked(net, query, options, _whole)
    listed = numbered_cases(cases, net, ignore)
    warn_of_labels([case for _, case in listed], job.query)
    done: dict[int, Result] = {}
    try:
        done.update(completed(net, [case for _, case in listed], job, executor, progress))
    except Error as error:
        vars(error)["finished"] = done
        raise
    results = (done[index] for index in range(len(listed)))
    return BatchResults(results, [name for name, _ in listed], result_columns(net, job.query))


def warn_of_labels(cases: Sequence[object], query: Sequence[str]) -> None:
    """Warn where cases observe the query, since their answers then only repeat the labels."""
    for node in query:
        cells = ({node: c[node]} for c in cases if isinstance(c, Mapping) and node in c)
        if count := sum(bool(without_gaps(cell)) for cell in cells):
            warnings.warn(
                f"{count:,} of {len(cases):,} cases observe the query {node!r}, so their answers "
                f"only repeat that. To predict it, give ignore=[{node!r}], or --ignore in the "
                "command.",
                stacklevel=3,
            )


def completed(
    net: Network,
    cases: Sequence[Evidence | Error],
    job: Job[Kept],
    executor: "Executor | None",
    progress: bool,
) -> Generator[tuple[int, Kept], None, None]:
    """Yield each case's index and result as soon as it is ready."""
    from tqdm import tqdm

    from ibviz.batch.chunks import on_executor
    from ibviz.cases.case import findings_of

    if executor is not None and not hasattr(executor, "submit"):
        raise Error(f"Expected a concurrent.futures executor, not {type(executor).__name__}.")
    if hasattr(executor, "get_executor"):
        raise Error("Pass a Dask client's executor, client.get_executor(), not the client.")
    # Checking here means that only plain findings travel: no case can spoil its chunk.
    sound, indices = [], []
    for index, case in enumerate(cases):
        try:
            if isinstance(case, Error):
                raise case
            sound.append(findings_of(net, case))
            indices.append(index)
        except Error as error:
            yield index, job.keep(error.with_traceback(None))
    results = job.solve(net, sound) if executor is None else on_executor(executor, job, net, sound)
    if not HAS_THREADS:
        tqdm.monitor_interval = 0
    with closing(results), tqdm(total=len(sound), unit="case", disable=not progress) as bar:
        for place, result in results:
            bar.update()
            yield indices[place], result


def _whole(result: Result) -> Result:
    return result
