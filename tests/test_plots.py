import io
import itertools

import pytest
from matplotlib.figure import Figure
from pytest import approx

import ibviz
from ibviz import plots
from tests.support import shared

FINDINGS = {"xray": "yes", "dysp": "yes"}


@pytest.fixture
def ax():
    return Figure().subplots()


def asia(**options):
    return ibviz.posterior(ibviz.example("asia"), FINDINGS, "lung", **options)


def test_the_network_shows_an_assignment_and_fades_the_rest(ax):
    best = asia().assignments[0]
    assert plots.network(ibviz.example("asia"), FINDINGS, "lung", assignment=best, ax=ax) is ax
    colours = {text.get_text(): text.get_color() for text in ax.texts}
    assert (
        colours["Lung cancer\n= yes"] == colours["Abnormal X-ray\n= yes"] != colours["Tuberculosis"]
    )


def test_bars_are_the_posterior_and_whiskers_the_bounds(ax):
    snapshot = asia(method="search", limit=3)
    bars, whiskers = plots.posterior(snapshot, ax=ax).containers
    assert [bar.get_width() for bar in bars] == list(snapshot.posterior["lung"].values())
    assert whiskers.lines[2][0].get_segments()[0][:, 0] == approx(snapshot.bounds["lung"]["yes"])


def test_mass_is_the_running_coverage(ax):
    [line] = plots.mass(asia(limit=3), ax=ax).lines
    assert line.get_ydata() == approx([0, 0.3744, 0.5686, 0.7183], abs=1e-4)


def test_bounds_take_the_generator_itself(ax):
    run = ibviz.infer(ibviz.example("asia"), FINDINGS, "lung")
    assert plots.bounds(run, "lung", "no", ax=ax).lines[0].get_ydata()[-1] == approx(1 - 0.621253)


def test_names_are_never_read_as_mathematics():
    name, state = r"$\oops{$", "$5_^ to $6"
    net = ibviz.Network().add(name, [state, "b"], table=[0.5, 0.5])
    snapshot = ibviz.posterior(net, query=name)
    figure = Figure()
    first, second, third, fourth = figure.subplots(4)
    plots.network(net, {name: state}, ax=first)
    plots.posterior(snapshot, ax=second)
    plots.bounds([snapshot], ax=third)
    plots.mass(snapshot, label=name, ax=fourth)
    figure.savefig(io.BytesIO())
    assert second.get_yticklabels()[0].get_text() == state


def test_a_snapshot_without_a_query_is_refused(ax):
    with pytest.raises(ibviz.Error, match="no query"):
        plots.posterior(ibviz.posterior(ibviz.example("asia")), ax=ax)


def test_scenarios_are_bars_with_their_shares(ax):
    found = ibviz.scenarios(ibviz.example("asia"), FINDINGS)
    [bars] = plots.scenarios(found, ax=ax).containers
    assert [bar.get_width() for bar in bars] == [each.probability for each in found]
    assert (ax.get_yticklabels()[0].get_text(), ax.texts[0].get_text()) == (
        "Lung cancer=yes",
        "62.1%",
    )


def test_a_last_bar_holds_what_is_not_drawn(ax):
    found = ibviz.most_probable(ibviz.example("asia"), FINDINGS, limit=99)
    [bars] = plots.scenarios(found, ax=ax).containers
    assert len(bars) == 21 and sum(bar.get_width() for bar in bars) == approx(1)


def test_the_waterfall_runs_from_the_prior_to_the_posterior():
    found = ibviz.why(ibviz.example("asia"), {"xray": "yes", "smoke": "no"}, "lung")
    ax = ibviz.plots.why(found)
    assert [label.get_text() for label in ax.get_yticklabels()][1:] == [
        found._captions[step.node][0] for step in found
    ]
    assert [text.get_text() for text in ax.texts] == ["5.5%", "48.9%", "14.2%"]
    with pytest.raises(ibviz.Error, match=r"results of ibviz\.why"):
        ibviz.plots.why(ibviz.impacts(ibviz.example("asia"), {"xray": "yes"}, "lung"))


@pytest.mark.slow
def test_a_papers_figures_have_titles_and_no_text_is_cut_or_covered():
    net = ibviz.load(shared("applied", "corical.json.gz"))
    query, roots = max(net, key=len), [node for node in net if not net.parents(node)]
    evidence = {node: net.states(node)[-1] for node in roots}
    for ax in (
        ibviz.plots.drivers(ibviz.drivers(net, {}, query)),
        ibviz.plots.drivers(ibviz.drivers(net, {}, "DieFromCovid19", among=roots, force=True)),
        ibviz.plots.compare(ibviz.compare(net, None, query, by=roots[1:3])),
        ibviz.plots.why(ibviz.why(net, evidence, query)),
    ):
        ax.figure.draw_without_rendering()
        texts = [ax.title, ax.xaxis.label, *ax.get_yticklabels(), *ax.texts]
        boxes, page = [text.get_window_extent() for text in texts], ax.figure.bbox
        assert ax.get_title() and not any("…" in text.get_text() for text in texts)
        assert all(page.contains(*box.min) and page.contains(*box.max) for box in boxes)
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
