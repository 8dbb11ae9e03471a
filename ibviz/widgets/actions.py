"""What a person can do, as functions from one state to the next.

They are quick, as they run in click handlers. Bad input raises before anything has changed.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

from ibviz.analysis.questions.asking import with_conditions
from ibviz.analysis.scenarios.explaining import conditions_of
from ibviz.analysis.scenarios.scenario import Scenario
from ibviz.inference.core.problem import Problem, forced_in, own_network, with_forced
from ibviz.inference.ib.condition import state_sets
from ibviz.model.base import BaseNetwork, node_of
from ibviz.model.errors import Error, ImpossibleEvidence
from ibviz.model.evidence import (
    Evidence,
    Query,
    resolve_evidence,
    resolve_query,
    resolve_states,
    unforced,
)
from ibviz.model.finding import Finding, Findings
from ibviz.model.forcing import seen_and_forced
from ibviz.model.frozen import FrozenDict
from ibviz.model.labels import Labels
from ibviz.widgets.state import Cases, Drawer, Listing, Mode, Moment, State, StepLog, Trace
from ibviz.widgets.stepping import Move

_MOST_UNDOS = 200
_MORE_ENTRIES = 25


def ask(state: State, problem: Problem) -> State:
    """Turn to a problem, and drop every result of the earlier one."""
    earlier = state.problem
    # The selection outlasts δ and edits, so that one can watch an entry change.
    is_same_problem = (problem.evidence, problem.query) == (earlier.evidence, earlier.query)
    is_same_net = problem.net is earlier.net
    has_moved = not is_same_net or problem.evidence != earlier.evidence
    is_outcome_asked = is_same_net and state.outcome and state.outcome[0] in problem.query
    fresh = replace(
        state,
        problem=replace(problem),
        playback=replace(state.playback, limit=problem.options.limit, steps=0),
        selected=state.selected if is_same_problem else None,
        snapshot=None,
        points=(),
        folds=(),
        before=(state.known or state.before) if has_moved else state.before,
        touched=_touched(earlier, problem) if has_moved else state.touched,
        priors=state.priors if own_network(problem) is state.net else FrozenDict(),
        marginals=FrozenDict(),
        is_filling=False,
        error=None,
        trace=None,
        moves=(),
        step_log=StepLog(),
        insight=None,
        account=None,
        race=None,
    )
    return narrow(fresh, state.outcome if is_outcome_asked else None, None)


def _touched(earlier: Problem, later: Problem) -> tuple[str, ...]:
    forced = forced_in(earlier).items() ^ forced_in(later).items()
    return (*dict(earlier.evidence.items() ^ later.evidence.items()), *dict(forced))


def narrow(state: State, outcome: tuple[str, str] | None, scenario: Scenario | None) -> State:
    """Show the list inside an outcome and a scenario, or the run's own if there is neither."""
    narrowed = None
    if outcome or scenario:
        problem = explained(state.problem, outcome)
        if scenario:
            conditions = conditions_of(state.net, scenario.values, scenario.excluded)
            problem = with_conditions(problem, conditions)
        share = scenario.probability if scenario else 1.0
        narrowed = Listing(problem, share=share, limit=min(problem.options.limit or 25, 500))
    return replace(
        state,
        outcome=outcome,
        scenario=scenario,
        narrowed=narrowed,
        lit=None if scenario else state.lit,
        selected=None if narrowed else state.selected,
        insight=state.insight if outcome == state.outcome else None,
    )


def explained(problem: Problem, outcome: tuple[str, str] | None) -> Problem:
    """Return the problem with an outcome among its findings. It may rule out all of a node."""
    problem = replace(problem, options=replace(problem.options, prune=False))
    if outcome is None:
        return problem
    node, value = outcome
    given = with_conditions(problem, {node: Finding.observed(problem.net.states(node), value)})
    return replace(given, query=tuple(name for name in problem.query if name != node))


def set_nodes(state: State, name: str, nodes: Query) -> State:
    """Replace ``explain_by`` or ``observable``. ``None`` stands for all nodes."""
    chosen: dict[str, Any] = {name: None if nodes is None else resolve_query(state.net, nodes)}
    if chosen[name] == getattr(state, name):
        return state
    return narrow(replace(state, insight=None, **chosen), state.outcome, None)


def revise(state: State, forced: Mapping[str, str] | None = None, **changes: Any) -> State:
    """Change the problem, as one step of Undo. A ``net`` is the user's own, before any forcing."""
    past, problem = (*state.past, state.moment)[-_MOST_UNDOS:], replace(state.problem, **changes)
    if forced is not None or "net" in changes:
        forced = forced_in(state.problem) if forced is None else forced
        problem = with_forced(problem, forced, changes.get("net", state.net))
    return ask(replace(state, past=past, future=()), problem)


def redrawn(state: State, moment: Moment) -> State:
    """Let all that goes by the names of nodes and states follow a network that has changed."""
    return replace(
        state,
        whole=moment.whole,
        draft=moment.draft,
        inspected=moment.inspected,
        cases=moment.cases,
        earlier_cases=None,
        explain_by=moment.explain_by,
        observable=moment.observable,
        case_index=state.case_index if len(moment.cases) == len(state.cases) else None,
        labels=Labels(state.net, use_titles=state.labels.use_titles),
        before=FrozenDict(),
        selected=None,
        part=None,
        in_view=None,
        inspected_state=None,
        page=None,
        chosen_entry=None,
        lit=None,
    )


def _recall(state: State, moment: Moment) -> State:
    net, whole = own_network(moment.problem), moment.whole
    recalled = ask(state, replace(moment.problem, options=state.problem.options))
    recalled = replace(recalled, lineage=moment.lineage)
    if _outline(net) == _outline(state.net):
        return recalled
    # A drag is no step of Undo, so cards stay where they were dragged to since.
    places = {n: state.whole.centres.get(n, place) for n, place in whole.centres.items()}
    if state.whole.is_moved and places != whole.centres:
        whole = whole.edited(net, places)
    return redrawn(recalled, replace(moment, whole=whole))


def _outline(net: BaseNetwork) -> list[object]:
    nodes = (node_of(net, name) for name in net)
    return [(n.name, n.states, n.parents, n.titles, n.distribution.rows.shape) for n in nodes]


def undo(state: State) -> State:
    """Take back the last change to the evidence, the query or the network."""
    if not state.past:
        return state
    moved = replace(state, past=state.past[:-1], future=(*state.future, state.moment))
    return _recall(moved, state.past[-1])


def redo(state: State) -> State:
    """Make the last undone change again."""
    if not state.future:
        return state
    moved = replace(state, past=(*state.past, state.moment), future=state.future[:-1])
    return _recall(moved, state.future[-1])


def undo_conflict(state: State) -> State:
    """Go back to before the evidence became impossible, or else retract its last finding."""
    if not isinstance(state.error, ImpossibleEvidence):
        return state
    evidence = state.problem.evidence
    conflict = {n: f for n, f in evidence.items() if n in state.error.conflict} or evidence
    earlier = state
    while earlier.past:
        earlier = undo(earlier)
        is_same_net = earlier.problem.net is state.problem.net
        if not is_same_net or not conflict.items() <= earlier.problem.evidence.items():
            return earlier
    return set_finding(state, list(conflict)[-1], None)


def set_evidence(state: State, evidence: Evidence | None) -> State:
    """Replace all the evidence. Any ``do`` in it joins the interventions."""
    return _take_up(state, resolve_evidence(state.net, evidence), forced_in(state.problem))


def _take_up(state: State, case: Findings, standing: Mapping[str, str]) -> State:
    """Turn to a case, under some interventions besides its own. A forced node takes no finding."""
    seen, forced = seen_and_forced(case)
    findings, remark = unforced(seen, forced := {**standing, **forced})
    revised = state
    if forced != forced_in(state.problem):
        revised = revise(state, forced, evidence=FrozenDict(findings))
    elif findings != state.problem.evidence:
        revised = revise(state, evidence=FrozenDict(findings))
    return replace(revised, notice=remark) if remark else revised


def set_finding(state: State, node: str, finding: object) -> State:
    """Replace one node's finding. ``None`` retracts it, or lets a forced node go."""
    if finding is None and node in (forced := forced_in(state.problem)):
        return set_interventions(state, {name: x for name, x in forced.items() if name != node})
    others = {name: old for name, old in state.problem.evidence.items() if name != node}
    return set_evidence(state, others if finding is None else {**others, node: finding})


def set_interventions(state: State, states: Mapping[str, object] | None) -> State:
    """Replace all the interventions. Each takes the place of any finding on its node."""
    forced = resolve_states(state.net, states)
    kept = FrozenDict(unforced(state.problem.evidence, forced)[0])
    return state if forced == forced_in(state.problem) else revise(state, forced, evidence=kept)


def clear(state: State) -> State:
    """Take away every finding and every intervention."""
    return _take_up(state, {}, {})


def observe(state: State, node: str, value: str) -> State:
    """Observe a state, or let it go if it is held. A forced node is forced into it instead."""
    old, forced = state.problem.evidence.get(node), forced_in(state.problem)
    if forced.get(node, value) != value:
        return set_interventions(state, {**forced, node: value})
    held = old.state if old else forced.get(node)
    return set_finding(state, node, None if held == value else value)


def exclude(state: State, node: str, value: str) -> State:
    """Rule a state out, or allow it again."""
    states = state.net.states(node)
    old = state.problem.evidence.get(node) or Finding.one_of(states, states)
    return set_finding(state, node, old.toggled(value))


def weigh(state: State, node: str, weights: list[object]) -> State:
    """Enter a likelihood for each state. Ones and zeros alone make a set."""
    likelihoods = dict(zip(state.net.states(node), weights, strict=True))
    if not all(weight in (0, 1) for weight in weights):
        return set_finding(state, node, likelihoods)
    allowed = {value for value, weight in likelihoods.items() if weight}
    return set_finding(state, node, None if all(weights) else allowed)


def set_query(state: State, query: Query) -> State:
    """Replace the query, and remember whether it came as a list."""
    nodes = resolve_query(state.net, query)
    state = replace(
        state, is_query_a_list=isinstance(query, Iterable) and not isinstance(query, str)
    )
    return state if nodes == state.problem.query else revise(state, query=nodes)


def toggle_query(state: State, node: str) -> State:
    """Add a node to the query, or take it out."""
    query = state.problem.query
    nodes = [name for name in query if name != node] if node in query else [*query, node]
    return replace(set_query(state, nodes), is_query_a_list=False)


def set_option(state: State, name: str, value: Any) -> State:
    """Change an option of the run."""
    options = replace(state.problem.options, **{name: value})
    is_same = options == state.problem.options
    return state if is_same else ask(state, replace(state.problem, options=options))


def select(state: State, index: object) -> State:
    """Select an entry by its index. While the run goes on, it may be one that is still to come."""
    if index is None:
        return replace(state, selected=None)
    count = len(state.listed) if state.is_settled else state.playback.limit
    if isinstance(index, bool) or not isinstance(index, Integral) or int(index) < 0:
        raise Error(f"selected must be None or an index from 0 up, not {index!r}.")
    if count is not None and int(index) >= max(count, len(state.listed)):
        raise Error(f"There is no assignment at index {index}: the list has {count}.")
    return _picked(replace(narrow(state, None, None), selected=int(index)))


def pick(state: State, index: int | None) -> State:
    """Select an entry of the list that the page shows."""
    if state.narrowed is None:
        return select(state, index)
    return _picked(replace(state, narrowed=state.narrowed._replace(selected=index)))


def deselect(state: State) -> State:
    """Let go of the entry or, if none is selected, of the scenario and then the outcome."""
    if state.lit is not None:
        return replace(state, lit=None)
    if state.listing.selected is not None:
        return pick(state, None)
    return narrow(state, state.outcome if state.scenario else None, None)


def _picked(state: State) -> State:
    return replace(state, is_widened=False, lit=None, inspected_state=None, page=None)


def inspect(state: State, node: str | None) -> State:
    """Choose the node that the inspector shows."""
    name = None if node is None else node_of(state.net, node).name
    if name == state.inspected:
        return state
    return replace(state, inspected=name, inspected_state=None, page=None)


def open_inspector(state: State, node: str | None) -> State:
    """Show a node in the inspector, and open that."""
    state = inspect(state, node)
    return state if node is None else open_drawer(state, "inspector")


def set_draft(state: State, draft: Mapping[str, object] | None) -> State:
    """Replace the draft, and show it."""
    values = {}
    for node, own in state_sets(state.net, {} if draft is None else draft).items():
        states = state.net.states(node)
        names = [states[index] for index in own]
        values[node] = (
            Finding.one_of(states, names) if own[1:] else Finding.observed(states, *names)
        )
    return replace(open_drawer(state, "draft") if values else state, draft=FrozenDict(values))


def draft_from_list(state: State) -> State:
    """Start the draft from the selected entry, or else from the first."""
    entry = state.entry or next(iter(state.listed), None)
    return state if entry is None else set_draft(state, entry.values)


def open_drawer(state: State, drawer: Drawer) -> State:
    """Open or shut the drawer. Drafting, editing and a trace last as long as their tabs."""
    mode: Mode = "observe" if state.mode in ("draft", "edit") else state.mode
    if drawer in ("draft", "editor"):
        mode = "draft" if drawer == "draft" else "edit"
    kept = state if drawer == "steps" else end_trace(state)
    return replace(kept, drawer=drawer, mode=mode, is_racing=state.is_racing and drawer == "curve")


def make_move(state: State, move: Move) -> State:
    """Ask the chosen algorithm for one more move."""
    trace = state.trace or Trace(state.problem, state.algorithm)
    return replace(open_drawer(state, "steps"), trace=trace, moves=(*state.moves, move), lit=None)


def end_trace(state: State) -> State:
    """Forget the algorithm that was being stepped through."""
    return replace(state, trace=None, moves=(), step_log=StepLog())


def show_case(state: State, index: int, *, is_exact: bool = False) -> State:
    """Take up one of the cases. Unless ``is_exact``, interventions that no case has stay."""
    index %= len(state.cases)
    standing = {
        node: value
        for node, value in forced_in(state.problem).items()
        if not is_exact and not any(node in seen_and_forced(c.findings)[1] for c in state.cases)
    }
    return replace(_take_up(state, state.cases[index].findings, standing), case_index=index)


def set_cases(state: State, cases: Cases) -> State:
    """Replace the cases, so that the earlier ones can be put back."""
    return replace(state, cases=cases, earlier_cases=state.cases or None, case_index=None)


def _order(state: State, **changes: Any) -> State:
    return replace(state, playback=replace(state.playback, **changes))


def run(state: State) -> State:
    """Go on, with a fresh allowance of time."""
    return _order(state, paused=False, steps=0)


def pause(state: State) -> State:
    """Stop working, and keep what there is."""
    return state if state.playback.paused else _order(state, paused=True, steps=0)


def restart(state: State) -> State:
    """Start the same problem from nothing."""
    return ask(state, state.problem)


def step(state: State) -> State:
    """Pause, and list one more entry. A run that went through them all starts again."""
    if state.snapshot and state.snapshot.exhausted and not state.playback.paused:
        state = restart(state)
    return _order(state, paused=True, steps=state.playback.steps + 1)


def step_from_start(state: State) -> State:
    """Empty the list, pause, and list its first entry."""
    return step(restart(pause(state)))


def list_more(state: State) -> State:
    """Ask for a longer list."""
    if own := state.narrowed:
        return replace(state, narrowed=own._replace(limit=(own.limit or 0) + _MORE_ENTRIES))
    limit = state.playback.limit
    longer = None if limit is None else max(limit, len(state.listed)) + _MORE_ENTRIES
    return _order(run(state), limit=longer)


def set_pace(state: State, pace: float | None) -> State:
    """List so many entries a second. Slowing a finished run starts it again, to be watched."""
    is_over = state.is_settled and not state.playback.paused
    return _order(restart(state) if pace and is_over else state, pace=pace)
