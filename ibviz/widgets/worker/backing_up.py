"""The job that keeps a backup of what has been drawn and clicked."""

from ibviz import formats
from ibviz.inference.core.problem import Problem, forced_in
from ibviz.model.base import node_of
from ibviz.model.errors import Error
from ibviz.widgets import files
from ibviz.widgets.backups.backup import Backup
from ibviz.widgets.backups.shelves import MOST_NUMBERS, Shelf
from ibviz.widgets.state import Moment, State


def _clicked(problem: Problem) -> tuple[object, ...]:
    return problem.evidence, forced_in(problem), problem.query


class BackupJob:
    """It only ever writes a drawing. Saving and Discard are what end one."""

    def __init__(self) -> None:
        self._kept: tuple[object, ...] = ()
        self._drawing: tuple[object, object, str] | None = None
        self._has_clicks = False

    def turn(self, state: State) -> None:
        """Bring the backup up to date. A failure is raised once, and then borne."""
        if state.shelf is None or state.opening is None:
            return
        now = state.lineage, state.net, state.whole, state.problem, state.saved, state.cases
        is_kept = self._kept and all(a is b for a, b in zip(now, self._kept, strict=True))
        # After a click the answer comes first.
        is_waiting = self._kept[1:2] and self._kept[1] is state.net and not state.snapshot
        if is_kept or (is_waiting and state.error is None):
            return
        self._kept = now
        try:
            self._keep(state, state.shelf, state.opening)
            state.shelf.has_failed = False
        except Error as error:
            # Clicks are not worth a complaint.
            if not (state.shelf.has_failed or state.net is state.origin):
                state.shelf.has_failed = True
                raise Error(f"There is no backup of this: {error} Save it from File.") from None

    def _keep(self, state: State, shelf: Shelf, opening: Moment) -> None:
        problem, is_untouched = state.problem, state.net is state.origin
        cases = None if state.cases is opening.cases else state.cases
        # So many came from a file, and would crowd a drawing out of a browser's storage.
        if sum(len(case.findings) + 1 for case in cases or ()) > MOST_NUMBERS / 5:
            cases = None
        clicked = problem.evidence, dict(forced_in(problem)), problem.query, cases
        if is_untouched and (cases or _clicked(problem) != _clicked(opening.problem)):
            self._has_clicks = True
            shelf.put(shelf.clicks, Backup.of(shelf.notebook, None, *clicked))
        elif is_untouched and self._has_clicks:
            shelf.remove(shelf.clicks)
        elif not (is_untouched or state.is_saved):
            drawing = self._text_of(state), len(state.net)
            shelf.put(state.lineage, Backup.of(shelf.notebook, drawing, *clicked))

    def _text_of(self, state: State) -> str:
        net, known = state.net, self._drawing
        if known is None or known[0] is not net or known[1] is not state.whole:
            if sum(node_of(net, name).distribution.rows.size for name in net) > MOST_NUMBERS:
                raise Error(f"the network has over {MOST_NUMBERS:,} numbers.")
            known = net, state.whole, formats.network_json(files.edited_network(state))
        self._drawing = known
        return known[2]
