"""The Python that would make an Explorer as it stands."""

from ibviz.inference.core.options import Options
from ibviz.inference.core.problem import forced_in
from ibviz.model.finding import Finding, Findings
from ibviz.network import Network
from ibviz.widgets.case_table import distinct_names
from ibviz.widgets.state import State

_OPTIONS = "method", "heuristic", "prune", "delta", "tolerance", "limit", "memory", "seed"


def code_of(state: State, net: Network) -> str:
    """Return the code, with only the arguments that are needed. ``net`` has its cards' places."""
    problem, usual = state.problem, Options(limit=25)
    values: dict[str, object] = {
        "query": list(problem.query) if problem.query[1:] else next(iter(problem.query), None),
        "interventions": dict(forced_in(problem)) or None,
        "explain_by": state.explain_by,
        "observable": state.observable,
    }
    arguments = {"evidence": _findings(problem.evidence)} if problem.evidence else {}
    arguments |= {name: repr(value) for name, value in values.items() if value is not None}
    for name in _OPTIONS:
        if (value := getattr(problem.options, name)) != getattr(usual, name):
            arguments[name] = repr(value)
    if state.cases:
        named = zip(distinct_names([case.name for case in state.cases]), state.cases, strict=True)
        rows = "".join(f"        {name!r}: {_findings(case.findings)},\n" for name, case in named)
        arguments["cases"] = "{\n" + rows + "    }"
    lines = "".join(f"    {name}={text},\n" for name, text in arguments.items())
    return f"{_network(state, net)}\nibviz.Explorer(\n    net,\n{lines})\n"


def _network(state: State, net: Network) -> str:
    if state.source and state.net is state.origin and not state.whole.is_moved:
        return f"import ibviz\n\nnet = ibviz.load({state.source!r})\n"
    return net.to_code()


def _findings(findings: Findings) -> str:
    return "{" + ", ".join(f"{node!r}: {_finding(each)}" for node, each in findings.items()) + "}"


def _finding(finding: Finding) -> str:
    if finding.kind == "set":
        return "{" + ", ".join(map(repr, finding.allowed)) + "}"
    return "ibviz." * (finding.kind == "do") + repr(finding.plain)
