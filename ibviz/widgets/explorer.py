"""The Explorer: its traits and methods."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import traitlets
from IPython.display import display

from ibviz.formats import as_network
from ibviz.inference.core.options import DEFAULT_MEMORY, Options, check_amount
from ibviz.inference.core.problem import Problem, forced_in
from ibviz.inference.results.snapshot import Snapshot
from ibviz.model.errors import Error, warn
from ibviz.model.evidence import Evidence, Query, resolve_states, unforced
from ibviz.model.finding import plain_findings
from ibviz.model.frozen import FrozenDict
from ibviz.model.labels import Labels
from ibviz.network import Network
from ibviz.widgets import actions, files
from ibviz.widgets.backups.shelves import are_backups_on
from ibviz.widgets.geometry.drawing import Drawing
from ibviz.widgets.geometry.picture import picture
from ibviz.widgets.hosts import is_colab, is_marimo, running_cell
from ibviz.widgets.page.widget import PageWidget
from ibviz.widgets.stand_in import StandIns
from ibviz.widgets.state import Playback, State, case_of
from ibviz.widgets.store import Store, message_of
from ibviz.widgets.worker.runner import Driver, Runner

_SECONDS_FOR_THE_PICTURE = 0.4

# Colab's traitlets has no generic traits.
if TYPE_CHECKING:
    _Trait = traitlets.TraitType[Any, Any]
else:
    _Trait = traitlets.TraitType


class _Stored(_Trait):
    """A trait that lives in the store, so that it can never disagree with the page."""

    def __init__(
        self, read: Callable[[State], Any], write: Callable[[State, Any], State] | None = None
    ) -> None:
        super().__init__(read_only=write is None)
        self.read, self._write = read, write

    def get(self, obj: Any, cls: Any = None) -> Any:
        return self.read(obj._store.state)

    def set(self, obj: Any, value: Any) -> None:
        if self._write is not None and (notice := obj._store.apply(self._write, value).notice):
            warn(notice)


def _option(name: str) -> _Stored:
    return _Stored(
        lambda state: getattr(state.problem.options, name),
        lambda state, value: actions.set_option(state, name, value),
    )


def _nodes(name: str) -> _Stored:
    return _Stored(
        lambda state: None if getattr(state, name) is None else list(getattr(state, name)),
        lambda state, nodes: actions.set_nodes(state, name, nodes),
    )


def _query_as_given(state: State) -> str | list[str] | None:
    query = state.problem.query
    return list(query) if state.is_query_a_list or len(query) > 1 else next(iter(query), None)


def _checked_tasks(tasks: Any) -> tuple[str, ...]:
    listed = (
        tuple(tasks) if isinstance(tasks, Iterable) and not isinstance(tasks, str) else (tasks,)
    )
    if not all(isinstance(task, str) for task in listed):
        raise Error(f"tasks must be a list of texts, not {tasks!r}.")
    return listed


def _part(name: str) -> property:
    def widget(explorer: "Explorer") -> PageWidget:
        parts, store = explorer._parts, explorer._store
        if name not in parts:
            parts[name] = PageWidget(store, explorer._runner, name)
            store.post()
        return parts[name]

    return property(widget, doc="A panel as a widget of its own, made on first use.")


class Explorer(PageWidget):
    """Click evidence on a network, and watch the posterior form from ranked explanations.

    Two-way traits: ``evidence``, ``interventions``, ``query``, ``method``, ``heuristic``,
    ``prune``, ``delta``, ``selected`` (an index into ``snapshot.assignments``, or ``None``),
    ``inspected`` (a node), ``draft`` (``{node: state or set}``), ``explain_by`` and ``observable``.
    The trait ``snapshot`` is read-only, and is ``None`` until there is one for the current
    question.

    Panels, for layouts of your own: ``toolbar``, ``graph``, ``posterior``, ``curve``,
    ``assignments``, ``status``, ``inspector``, ``drafting`` and ``steps``.

    Args:
        net: a network, the path of a file, or a pgmpy or pyAgrum model. It is never changed.
            Without one, the Explorer opens an empty canvas to draw on.
        evidence: ``{node: finding}``. A finding is a state, a set of allowed states, or ``{state:
            likelihood}``.
        query: a node, a list of nodes, or ``None`` to explain the evidence alone.
        method: ``"auto"`` picks the best way. ``"max-product"``, ``"search"`` and ``"ilp"`` answer
            from the list alone. ``"sweep"`` gives certain bounds and ``"sampling"`` an estimate
            with a margin, both without a list.
        heuristic: for the search, ``"cost-sharing"`` or the paper's ``"cost-so-far"``.
        prune: drops findings that are d-separated from the query. This changes P(evidence).
        delta: lets entries count as the same when the least is ``1 - delta`` of the greatest.
        tolerance: the run is done once the list is long enough and ``gap`` is no more than this.
        limit: how many assignments to list; 0 for none. With ``None``, ``"auto"`` lists all, and a
            method that only lists goes on until the tolerance is met.
        timeout: seconds after which the run ends with what it knows.
        memory: the budget of each engine, in bytes.
        seed: makes sampling draw the same samples each time.
        cases: ``{name: evidence}``, evidence mappings, a pandas frame or a file of cases, to step
            through and to see side by side.
        driver: what keeps the work going: a ``"thread"``, or the ``"page"`` where a thread cannot
            reach it. ``"auto"`` finds out which.
        explain_by: the only nodes that scenarios may name.
        observable: the only nodes that Next suggests.
        interventions: ``{node: state}``, to force those states. A forced node takes no finding.
        tasks: a lesson's instructions, shown one at a time above the graph. Text between ``**`` is
            bold.
        backup: keeps what is drawn and clicked, for when the cell runs again. ``IBVIZ_BACKUP=off``
            in the environment turns that off everywhere.

    Raises:
        Error: for a bad argument. So does a bad value for a trait, and it changes nothing.

    Example:
        >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
        >>> explorer.evidence = {"xray": "yes", "dysp": "yes"}
        >>> round(explorer.wait().posterior["lung"]["yes"], 3)
        0.621
    """

    evidence = _Stored(
        lambda state: FrozenDict(plain_findings(state.problem.evidence)), actions.set_evidence
    )
    interventions = _Stored(lambda state: forced_in(state.problem), actions.set_interventions)
    query = _Stored(_query_as_given, actions.set_query)
    method = _option("method")
    heuristic = _option("heuristic")
    prune = _option("prune")
    delta = _option("delta")
    selected = _Stored(lambda state: state.selected, actions.select)
    inspected = _Stored(lambda state: state.inspected, actions.open_inspector)
    draft = _Stored(lambda state: FrozenDict(plain_findings(state.draft)), actions.set_draft)
    explain_by = _nodes("explain_by")
    observable = _nodes("observable")
    snapshot = _Stored(lambda state: state.snapshot)

    toolbar = _part("toolbar")
    graph = _part("graph")
    posterior = _part("posterior")
    curve = _part("curve")
    assignments = _part("assignments")
    status = _part("status")
    inspector = _part("inspector")
    drafting = _part("draft")
    steps = _part("steps")

    _is_open = False

    def __init__(
        self,
        net: object = None,
        evidence: Evidence | None = None,
        query: Query = None,
        *,
        method: str = "auto",
        heuristic: str = "cost-sharing",
        prune: bool = False,
        delta: float = 0,
        tolerance: float = 1e-3,
        limit: int | None = 25,
        timeout: float | None = 30,
        memory: float = DEFAULT_MEMORY,
        seed: int | None = None,
        cases: Mapping[str, Evidence] | Iterable[Evidence] | str | os.PathLike[str] | None = None,
        driver: Driver = "auto",
        explain_by: Iterable[str] | None = None,
        observable: Iterable[str] | None = None,
        interventions: Mapping[str, object] | None = None,
        tasks: Iterable[str] = (),
        backup: bool = True,
    ) -> None:
        network = Network() if net is None else as_network(net).copy()
        options = Options(method, heuristic, prune, delta, tolerance, limit, timeout, memory, seed)
        problem = Problem.of(network, evidence, query, options)
        state = State(
            problem,
            Playback(limit),
            Drawing.of(network),
            Labels(network, use_titles=True),
            origin=network,
            source=os.fspath(net) if isinstance(net, str | os.PathLike) else "",
            saved=(network,),
            is_query_a_list=isinstance(query, list | tuple),
            inspected=next(iter(problem.query), None),
            cases=() if cases is None else files.named_cases(network, cases),
            tasks=_checked_tasks(tasks),
            cell=running_cell() if backup and are_backups_on() else None,
        )
        state = actions.set_interventions(
            state, {**forced_in(problem), **resolve_states(network, interventions)}
        )
        if remark := unforced(case_of(problem), forced_in(state.problem))[1]:
            warn(remark)
        state = replace(state, past=(), opening=state.moment)
        state = actions.set_nodes(state, "explain_by", explain_by)
        state = actions.set_nodes(state, "observable", observable)
        store = Store(state if network else actions.open_drawer(state, "editor"))
        self._parts: dict[str, PageWidget] = {}
        self._stand_ins = StandIns(store)
        super().__init__(store, Runner(store, driver))

        traits = vars(Explorer).items()
        self._told = {name: trait.read(state) for name, trait in traits if type(trait) is _Stored}
        self._is_open = True
        store.listeners += self._tell_observers, self._stand_ins.follow
        store.post()

    @property
    def network(self) -> Network:
        """A copy of the network with the edits made here and, if cards were moved, their places."""
        return files.edited_network(self._store.state)

    def run(self) -> None:
        """Go on after a pause or a timeout.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> explorer.pause()
            >>> explorer.run()
            >>> explorer.wait().status
            'done'
        """
        self._store.apply(actions.run)

    def pause(self) -> None:
        """Stop working. While paused, a new question gets a moment's work and an empty list.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> explorer.pause()
            >>> explorer.query = "tub"
            >>> explorer.wait().assignments
            ()
        """
        self._store.apply(actions.pause)
        self._settled(timeout=1)

    def step(self) -> None:
        """Pause, and ask for one more assignment. ``wait`` returns once it is listed.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> explorer.pause()
            >>> explorer.restart()
            >>> explorer.step()
            >>> len(explorer.wait().assignments)
            1
        """
        self._store.apply(actions.step)

    def restart(self) -> None:
        """Start the current question again, with an empty list.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> explorer.restart()
            >>> explorer.wait().status
            'done'
        """
        self._store.apply(actions.restart)

    def undo(self) -> None:
        """Take back the last change to the evidence, the query or the network.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> explorer.evidence = {}
            >>> explorer.undo()
            >>> explorer.evidence
            {'xray': 'yes'}
        """
        self._store.apply(actions.undo)

    def redo(self) -> None:
        """Make the last undone change again.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> explorer.evidence = {}
            >>> explorer.undo()
            >>> explorer.redo()
            >>> explorer.evidence
            {}
        """
        self._store.apply(actions.redo)

    def wait(self, timeout: float | None = None) -> Snapshot | None:
        """Wait until the run ends or rests in a pause.

        Args:
            timeout: the most seconds to wait.

        Returns:
            The snapshot, or ``None`` if there is none yet.

        Raises:
            Error: if the run failed, as it does on impossible evidence.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> explorer.wait().status
            'done'
        """
        if timeout is not None:
            check_amount("timeout", timeout)
        state = self._settled(timeout)
        if state.error is not None:
            raise state.error.with_traceback(None)
        return state.snapshot

    def to_svg(self) -> str:
        """Return the graph as the page has laid it out, with the evidence and the bars, as SVG.

        Returns:
            The document's text.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> "Lung cancer" in explorer.to_svg()
            True
        """
        return picture(self._store.state)

    def close(self) -> None:
        """Stop the worker, and remove the Explorer and its panels from the page.

        Example:
            >>> explorer = ibviz.Explorer(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> explorer.close()
        """
        was_open, self._is_open = self._is_open, False
        if was_open:
            self._runner.stop()
            self._stand_ins.stop()
            super().close()
            for part in self._parts.values():
                part.close()

    def _settled(self, timeout: float | None) -> State:
        if not self._is_open:
            return self._store.state
        return self._runner.wait(timeout, lambda state: state.is_settled)

    def _tell_observers(self) -> None:
        for name in self._told:
            old, new = self._told[name], getattr(self, name)
            if old is not new and (name == "snapshot" or old != new):
                self._told[name] = new
                self._revise(name)
                change = {"name": name, "old": old, "new": new, "owner": self, "type": "change"}
                try:
                    self.notify_change(traitlets.Bunch(change))
                except Exception as error:
                    # On the worker or in a click handler, nobody would see it.
                    notice = f"An observer of {name} failed. {message_of(error)}"
                    self._store.post(lambda state: not state.notice, notice=notice)

    def _revise(self, name: str) -> None:
        """Count the changes that a marimo cell may read. It can ``wait`` for a snapshot."""
        if name != "snapshot" and is_marimo():
            self._store.show({"_revision": (self._revision or 0) + 1})

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        if self._is_open:
            self._runner.wait(_SECONDS_FOR_THE_PICTURE)
        live, metadata = super()._repr_mimebundle_() if self._is_open else ({}, {})
        if is_colab() and live:
            # The metadata turns on Colab's widget manager. It might prefer a picture to a widget.
            return live, metadata
        return {**live, "text/plain": repr(self), "image/svg+xml": self.to_svg()}

    def _ipython_display_(self) -> None:
        shown = self._repr_mimebundle_()
        data, metadata = shown if isinstance(shown, tuple) else (shown, None)
        # This output cannot follow the clicks, so its picture would soon be a wrong one.
        has_stand_in = self._is_open and data.pop("image/svg+xml", None)
        display(data, metadata=metadata, raw=True)  # type: ignore[no-untyped-call]
        if has_stand_in:
            self._stand_ins.display()

    def __repr__(self) -> str:
        return f"<Explorer of {self._store.state.net!r}>"
