"""The extension points: the guide's examples, and the traps that a plug-in could fall into."""

import ast
import re
import runpy
from importlib import import_module
from pathlib import Path

import networkx
import numpy as np
import pytest

import ridelab
from ridelab import mechanisms as m
from ridelab.agents import Behaviour, BehaviourSettings
from ridelab.docs import api
from ridelab.environment.cities import CitySettings, GridSettings, RoadsSettings
from ridelab.simulation.scenario.tables import REGISTRIES
from ridelab.tests.worked import BLOCKS, run, run_trips, scenario_of, trip

DOCS = Path(__file__).parents[1] / "docs"
EXAMPLES = sorted((DOCS / "examples").glob("*.py"))
PAIR = "id role ox oy dx dy announce earliest\nd driver 0 0 12 0 410 420\nr rider 2 0 10 0 415 425"
FLEET = BLOCKS | {"centre": {}, "mechanism": {"kind": "own"}, "fleet": {"vehicles": 2, "depot": [0, 0]}}


@pytest.fixture(autouse=True)
def _registered_for_one_test(monkeypatch):
    for registry in REGISTRIES.values():
        monkeypatch.setattr(registry, "registered", {})


def example(name):
    return runpy.run_path(str(DOCS / "examples" / f"{name}.py"))["run"]


class OwnSettings(m.MechanismSettings):
    kind: str = "own"


class Silent(m.Mechanism):
    Settings = OwnSettings

    def propose(self, market):
        return ()

    def settle(self, market, replies):
        return ()


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_is_short_uses_public_names_and_is_quoted_truly(path):
    text = path.read_text(encoding="utf-8")
    assert len(text.splitlines()) < 60
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("ridelab"):
            assert node.module in api.MODULES
            assert {each.name for each in node.names} <= dict(api.public(import_module(node.module))).keys()
    section = (DOCS / "extending.md").read_text(encoding="utf-8").partition(f"(examples/{path.name})")[2]
    assert re.search(r"```python\n(.*?)```", section, re.DOTALL)[1] in text


def test_a_behaviour_remembers_and_answers():
    run_with = example("reference_price")
    wary, easy = run_with(0.2), run_with(0.6)
    wary.verify()
    assert easy.days["served"].tolist() == [60, 60]
    assert wary.days["served"].tolist() == [60, 0]
    assert set(wary.trips["reason"].dropna()) == {"the price had risen too much"}
    assert ridelab.run(wary.scenario).summary == wary.summary


def test_an_adoption_rule_decides_who_takes_part():
    run_with = example("threshold_adoption")
    few, many = run_with(0.02), run_with(0.3)
    many.verify()
    assert few.days["members"].tolist()[:3] == [6, 6, 0]  # nobody is served, and patience is three days
    assert many.summary["members_pct"] > 80


def test_a_demand_runs_under_any_mechanism():
    result = example("stadium_demand")("auction")
    result.verify()
    assert result.trips[["origin_x", "origin_y"]].drop_duplicates().shape == (1, 2)
    assert result.summary["trips"] == 200 > result.summary["served"] > 100


def test_a_city_of_ones_own_is_used():
    @ridelab.register
    class Street(CitySettings):
        kind: str = "street"
        length: int = 30

        def build(self):
            return GridSettings(width=self.length, height=1, speed=self.speed).build()

    for city in ({"kind": "street", "length": 9}, Street(length=9)):
        trips = run({"city": city, "demand": {"people": 50}}, seed=2).trips
        assert (trips["origin_y"] == 0).all()
        assert trips["origin_x"].max() == 8


def test_a_subclass_that_is_not_registered_is_refused_and_not_discarded():
    class Narrow(GridSettings):
        def build(self):
            raise AssertionError

    for make in (
        lambda: ridelab.Scenario(city=Narrow()),
        lambda: ridelab.run({"city": Narrow()}, set={"city.width": 3}),
    ):
        with pytest.raises(ridelab.InputError, match=r"Narrow would not be used.*register"):
            make()
    with pytest.raises(ridelab.InputError, match="built in"):
        ridelab.register(Narrow)
    with pytest.raises(ridelab.InputError, match="no subclass of"):
        ridelab.register(dict)


@pytest.mark.parametrize(("name", "words"), [("no-show", r"keys of \[behaviour\]"), ("nobody", "no such behaviour")])
def test_a_wrong_name_of_a_behaviour_is_explained(name, words):
    with pytest.raises(ridelab.InputError, match=words):
        ridelab.Scenario(behaviours={name: {}})


def behaving(**hooks):
    class Settings(BehaviourSettings):
        kind: str = "own"

    ridelab.register(type("Own", (Behaviour,), {"Settings": Settings, **hooks}))
    return {"behaviours": {"own": True}}


def test_a_behaviour_gets_each_persons_own_day_and_nobody_elses():
    seen = {}

    def on_day_start(self, person):
        (own,) = person.trips
        with pytest.raises(ridelab.InputError, match="only their own"):
            person.value("value", 1 - own.number)
        with pytest.raises(ridelab.InputError, match="only their own"):
            person.send(m.Accept(1 - own.number))

    def on_day_end(self, person, outcomes):
        seen[person.name] = [(each.trip.id, each.drove, each.trip.usual_cost, each.gain) for each in outcomes]

    run_trips(PAIR, **behaving(on_day_start=on_day_start, on_day_end=on_day_end))
    # The route of 12 is shared as 12 to 8, so the rider pays 4.8.
    assert seen == {"d": [("d", True, 12, pytest.approx(4.8))], "r": [("r", False, 8, pytest.approx(3.2))]}


def test_a_person_can_stay_at_home_or_withdraw():
    def stay_home(self, person):
        if person.name == "r":
            person.send(m.Withdrawal(person.trips[0].number, "ill"))

    def withdraw(self, person, questions):
        stay_home(self, person)
        return () if person.name == "r" else questions

    assert run_trips(PAIR, **behaving(on_day_start=stay_home)).trips["id"].tolist() == ["d"]
    result = run_trips(PAIR, **behaving(on_questions=withdraw))
    assert (result.summary["served"], trip(result, "r")["reason"]) == (0, "ill")


@pytest.mark.parametrize(("asks", "words"), [(("vlaue",), "did you mean 'value'"), ("value", "must be a tuple")])
def test_an_unknown_subject_is_refused(asks, words):
    ridelab.register(type("Own", (Silent,), {"asks": asks}))
    with pytest.raises(ridelab.InputError, match=words):
        run_trips(PAIR, mechanism__kind="own")


def test_a_call_for_bids_that_was_not_declared_gets_a_note():
    ridelab.register(type("Own", (Silent,), {"propose": lambda self, market: [m.CallForBids(1, ("value",))]}))
    with pytest.warns(ridelab.InputWarning, match="every bid is infinite"):
        run_trips(PAIR, mechanism__kind="own")


def test_a_plug_in_that_states_no_terms_is_refused_where_people_weigh_them():
    ridelab.register(Silent)
    with pytest.raises(ridelab.InputError, match=r"refuse_losses needs .* 'refusals'"):
        run_trips(PAIR, mechanism__kind="own", behaviour__refuse_losses=True, costs__per_hour=6)


def test_a_mechanism_has_a_memory_and_rounds_on_request():
    rounds = []

    @ridelab.register
    class Hourly(Silent):
        def propose(self, market):
            self.terms.memory["rounds"] = self.terms.memory.get("rounds", 0) + 1
            rounds.append((market.now, self.terms.memory["rounds"]))
            return ()

        def next_round(self, market):
            return max(market.now, 420) // 60 * 60 + 60

    run_trips(PAIR, mechanism__kind="own", centre__horizon="rolling", days=2)
    times = [410, 420, 430, 440, *range(480, 1441, 60)]
    assert rounds == list(zip(times * 2, range(1, 2 * len(times) + 1), strict=True))


def changing_its_mind(second_thoughts, third_thoughts=lambda stops: []):
    """Book the rider with vehicle 0, and say something else two and four minutes later."""

    class Own(Silent):
        uses_fleet, promises_arrival = True, "never"

        def next_round(self, market):
            return 2 if market.now < 2 else 4 if market.now < 4 else np.inf

        def propose(self, market):
            stops = m.Stop(market.origin[0], m.PICKUP, 0), m.Stop(market.destination[0], m.DROPOFF, 0)
            return {0: [m.Dispatch(0, stops)], 2: second_thoughts(stops), 4: third_thoughts(stops)}.get(market.now, [])

    ridelab.register(Own)
    result = run(scenario_of("id ox oy dx dy announce\nr 10 0 12 0 0", FLEET), record__messages=True)
    return trip(result, "r"), result.messages.query("receiver == 'r'")["kind"].tolist()


def test_a_booked_rider_who_is_refused_is_told():
    rider, told = changing_its_mind(lambda stops: [m.Refusal(0, "sorry"), m.Dispatch(0, ())])
    assert (rider["served"], rider["reason"], told) == (False, "sorry", ["Confirmation", "Refusal"])


def test_a_refusal_that_the_vehicle_never_hears_of_gets_a_note():
    with pytest.warns(ridelab.InputWarning, match="the booking stands"):
        rider, told = changing_its_mind(lambda stops: [m.Refusal(0, "sorry")])
    assert (rider["served"], told) == (True, ["Confirmation"])


def test_a_reassigned_rider_is_told():
    rider, told = changing_its_mind(lambda stops: [m.Dispatch(1, stops), m.Dispatch(0, ())])
    assert (rider["vehicle"], rider["pickup"], told) == ("av1", 12, ["Confirmation", "Confirmation"])
    with pytest.raises(ridelab.InputError, match="both vehicle 0 and vehicle 1 pick up"):
        changing_its_mind(lambda stops: [m.Dispatch(1, stops)])


def test_the_former_vehicle_may_be_called_off_later():
    rider, _ = changing_its_mind(lambda stops: [m.Dispatch(1, stops)], lambda stops: [m.Dispatch(0, ())])
    assert (rider["vehicle"], rider["pickup"]) == ("av1", 12)


def test_a_refused_rider_can_be_booked_again():
    rider, told = changing_its_mind(
        lambda stops: [m.Refusal(0, "sorry"), m.Dispatch(0, ())], lambda stops: [m.Dispatch(1, stops)]
    )
    assert (rider["vehicle"], rider["pickup"], told) == ("av1", 14, ["Confirmation", "Refusal", "Confirmation"])


@pytest.mark.filterwarnings("ignore:.*the booking stands")
@pytest.mark.parametrize(("said", "reason"), [([], "the vehicle never came"), ([m.Refusal(0, "sorry")], "sorry")])
def test_a_rider_whose_stops_are_dropped_is_unserved(said, reason):
    with pytest.warns(ridelab.InputWarning, match="dropped the stops of booked riders"):
        rider, told = changing_its_mind(lambda stops: said, lambda stops: [m.Dispatch(0, ())])
    assert (rider["served"], rider["reason"], told) == (False, reason, ["Confirmation", "Refusal"])


def test_a_cancelled_rider_may_be_refunded_and_must_be():
    def cancel(refund):
        return lambda stops: [m.Refusal(0, "sorry"), m.Dispatch(0, ()), m.Charge(m.CENTRE, 0, refund, 4)]

    assert changing_its_mind(lambda stops: [m.Charge(0, m.CENTRE, 3, 2)], cancel(3))[0]["payment"] == 0
    with pytest.raises(ridelab.VerificationError, match="of a fare has no ride"):
        changing_its_mind(lambda stops: [m.Charge(0, m.CENTRE, 3, 2)], cancel(2))


def test_an_earlier_plug_in_may_use_names_that_have_since_gained_a_meaning():
    @ridelab.register
    class Own(Silent):
        def propose(self, market):
            self.next_round = market.next
            return ()

        def figures(self, market, outcome):
            return {"rewards": m.Total(77)}

    with pytest.warns(ridelab.InputWarning, match="'mechanism_rewards'"):
        summary = run_trips(PAIR, mechanism__kind="own", centre__horizon="rolling").summary
    assert (summary["rewards"], summary["mechanism_rewards"]) == (0, 77)


def test_the_list_names_plug_ins_of_every_kind(capsys):
    for example in EXAMPLES:
        runpy.run_path(str(example))
    import_module("ridelab.cli.list").command()
    names = {line.split()[0] for line in capsys.readouterr().out.splitlines() if line.startswith("  ")}
    assert {"surge", "stadium", "threshold", "reference-price"} <= names


@pytest.mark.parametrize("reason", ["not today", None])
def test_a_rider_who_makes_no_bid_for_the_last_mile_is_unserved(reason):
    class Settings(BehaviourSettings):
        kind: str = "shy"

    def on_questions(self, person, questions):
        if questions[0].trip:
            return questions
        if reason:
            person.send(m.Reject(0, reason))
        return []

    ridelab.register(type("Shy", (Behaviour,), {"Settings": Settings, "on_questions": on_questions}))
    trips = run("last-mile", demand__people=8, costs__per_distance=0.2, behaviours={"shy": {}}).trips
    assert trips["reason"][0] == (reason or "the rider made no bid")
    assert trips["served"].any()


def test_the_guides_city_runs():
    code = re.search(
        r"## A city.*?```python\n(.*?)```", (DOCS / "extending.md").read_text(encoding="utf-8"), re.DOTALL
    )[1]
    exec(code, {"ridelab": ridelab, "networkx": networkx, "CitySettings": CitySettings, "RoadsSettings": RoadsSettings})
    result = run({"city": {"kind": "ring", "junctions": 6}, "demand": {"people": 80}})
    assert set(result.trips["direct_distance"]) == {1, 2, 3}
