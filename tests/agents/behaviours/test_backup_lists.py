import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridelab
from ridelab.agents.behaviours.acquaintances import among_everybody, among_those_met
from ridelab.tests.small_markets import FOUR, and_back, crowd, pairs_in, savings
from ridelab.tests.worked import run, run_trips, scenario_of, trip

seeds = st.integers(0, 9999)
TWO_DAYS = pd.concat([FOUR.iloc[[0, 2]].assign(day=1), FOUR.assign(day=2)])


@pytest.mark.parametrize("horizon", ["static", "posteriori", "rolling"])
def test_two_who_know_each_other_leave_the_plan(horizon):
    result = run_trips(FOUR, behaviour__backup="full", centre__horizon=horizon)
    assert (pairs_in(result), result.summary["private_pairs"]) == ([("d1", "r1")], 1)
    assert trip(result, "r1")["payment"] == 10
    assert trip(result, "r2")["reason"] == "the proposed driver made other plans"


@pytest.mark.parametrize(("tolerance", "saved"), [(3, 20), (4, 28)])
def test_whole_savings_must_differ_by_more_than_the_tolerance(tolerance, saved):
    assert run_trips(FOUR, behaviour={"backup": "full", "tolerance": tolerance}).summary["distance_saved"] == saved


def test_offers_and_rejections_are_messages():
    said = run_trips(FOUR, behaviour__backup="full", record__messages=True).messages
    ends = {kind: list(zip(rows["sender"], rows["receiver"], strict=True)) for kind, rows in said.groupby("kind")}
    assert ends["Offer"] == [("d1", "r1"), ("r1", "d1")]
    assert ends["Reject"] == ends["Withdrawal"] == [("d1", "centre"), ("r1", "centre")]


def test_strangers_keep_to_the_plan():
    assert run_trips(FOUR, behaviour__backup="met", days=2).days["distance_saved"].tolist() == [28, 28]


def test_yesterdays_partners_are_remembered_by_name():
    model = ridelab.RideModel(scenario_of(TWO_DAYS) | {"behaviour": {"backup": "met"}})
    model.run_model()
    model.result().verify()
    assert model.result().days["distance_saved"].tolist() == [20, 20]
    lists = {person.name: person.backup_list for person in model.population.people}
    assert lists == {"d1": ("r1",), "r1": ("d1",), "d2": (), "r2": ()}


def test_a_newcomer_is_a_stranger():
    model = ridelab.RideModel(scenario_of(TWO_DAYS) | {"behaviour": {"backup": "met"}})
    while not model.day_is_over:
        model.step()
    model.population.replace(model.population.names.tolist().index("r1"), "newcomer")
    model.run_model()
    model.result().verify()
    assert model.result().days["distance_saved"].tolist() == [20, 28]
    assert all("r1" not in person.backup_list for person in model.population.people)


def test_a_rider_who_changes_one_ride_keeps_the_other():
    trips = and_back(FOUR)
    trips.loc[trips["id"] == "d1-home", "latest_arrival"] = 1045
    trips.loc[trips["id"] == "r1-home", "earliest"] = 1030
    assert run_trips(trips).summary["distance_saved"] == 56
    result = run_trips(trips, behaviour__backup="full")
    assert pairs_in(result) == [("d1", "r1"), ("d2-home", "r1-home")]


def test_a_rider_with_no_way_home_makes_no_deal():
    trips = and_back(FOUR)
    trips.loc[trips["id"] == "r1-home", ["earliest", "latest_arrival"]] += 200
    result = run_trips(trips, behaviour__backup="full")
    assert (pairs_in(result), result.summary["private_pairs"]) == ([("d1", "r2"), ("d1-home", "r2-home")], 0)


def algorithm_1(trips, plan, tolerance):
    saving, gone, final = savings(trips), set(), []
    place = {id: at for at, id in enumerate(trips["id"])}

    def held(who):
        return next((pair for pair in plan if who in pair and not gone & set(pair)), None)

    def backup(who):
        free = [pair for pair in saving if who in pair and not gone & set(pair)]
        free = [pair for pair in free if all(saving[pair] > saving.get(held(each), 0) + tolerance for each in pair)]
        return min(free, key=lambda pair: (-saving[pair], place[pair[0]], place[pair[1]]), default=None)

    for who in trips.sort_values("announce", kind="stable")["id"]:
        pair = backup(who) or (held(who) if held(who) and not any(map(backup, held(who))) else None)
        if pair:
            final.append(pair)
            gone |= set(pair)
    return {*final, *(pair for pair in plan if not gone & set(pair))}


@settings(max_examples=12)
@given(seeds, st.sampled_from([0, 0.5]), st.sampled_from([0, 1]), st.sampled_from(["matching", "greedy"]))
def test_the_turns_are_those_of_the_thesis(seed, either, tolerance, kind):
    trips = crowd(seed, 20, either)
    plan = pairs_in(run_trips(trips, mechanism__kind=kind))
    result = run_trips(trips, mechanism__kind=kind, behaviour={"backup": "full", "tolerance": tolerance})
    assert set(pairs_in(result)) == algorithm_1(trips, plan, tolerance)


@settings(max_examples=25)
@given(
    seeds,
    st.sampled_from([0, 0.5, 1]),
    st.sampled_from(["joint", "joint", "separate", "same-partner"]),
    st.sampled_from(["static", "posteriori", "rolling"]),
    st.sampled_from(["matching", "greedy", "menus", "stable"]),
    st.sampled_from([0, 3]),
)
def test_nobody_is_stranded_or_left_without_their_car(seed, either, round_trips, horizon, kind, subsidy):
    rules = {"kind": kind, "round_trips": round_trips, "subsidy": subsidy}
    result = run_trips(crowd(seed, 20, either, 0.7), mechanism=rules, centre__horizon=horizon, behaviour__backup="full")
    rides = result.trips.assign(rides=result.trips.eval("served and role == 'rider'")).query("way != 'one-way'")
    ways = rides.pivot(index="person", columns="way", values="rides").fillna(False)
    assert (ways["home"] <= ways["out"]).all()
    assert round_trips == "separate" or result.summary["stranded"] == 0


def test_nobody_leaves_a_stable_plan():
    assert run("stable", behaviour__backup="full").summary["private_pairs"] == 0


def test_knowing_everybody_by_name_gives_every_feasible_pair():
    model = ridelab.RideModel("stable", **{"demand.people": 150, "demand.returns": True, "demand.either_share": 0.3})
    people, day = [[other for other in range(150) if other != person] for person in range(150)], model.today
    found = among_those_met(day.trips, model.city, people), among_everybody(day.trips, day.terms)
    ours, theirs = (each.take(np.lexsort((each.driver, each.rider))) for each in found)
    assert len(ours) > 100
    for column in ("driver", "rider", "saving", "leave_by"):
        assert getattr(ours, column) == pytest.approx(getattr(theirs, column))


def test_it_works_with_adoption_and_a_rolling_horizon():
    adoption = {"innovation": 0.8, "turnover": 0.05}
    days = run("backup-lists", days=5, adoption=adoption, centre={"horizon": "rolling", "interval": 10}).days
    assert days["private_pairs"].iloc[0] == 0 < days["private_pairs"].sum()


@pytest.mark.parametrize(("value", "private_pairs"), [(11, 1), (9, 0)])
def test_after_an_auction_a_rider_pays_no_more_than_their_value(value, private_pairs):
    result = run_trips(FOUR.assign(value=[0, 0, value, 30]), mechanism__kind="auction", behaviour__backup="full")
    assert result.summary["private_pairs"] == private_pairs


def test_a_fleet_proposes_no_pairs_to_leave():
    with pytest.raises(ridelab.InputError, match="backup"):
        run_trips(
            FOUR, behaviour__backup="met", mechanism__kind="insertion", fleet__vehicles=1, centre__horizon="rolling"
        )


def test_carpools_of_two_are_refused_too():
    with pytest.raises(ridelab.InputError, match="compared by the distance saved"):
        run_trips(FOUR, behaviour__backup="full", mechanism={"kind": "carpool", "group_size": 2})


@pytest.mark.filterwarnings("ignore:people weigh offers")
@pytest.mark.parametrize(("keys", "private"), [({}, 1), ({"incentives__rider": 5}, 0), ({"costs__hassle": 11}, 0)])
def test_a_private_ride_must_beat_the_offer_in_hand_and_the_usual_way(keys, private):
    # Together d1 and r1 gain 10 each, and the centre offers them 8 and 6.
    keys = {"behaviour": {"backup": "full", "refuse_losses": True}, "mechanism__split": "equal", **keys}
    assert run_trips(FOUR, **keys).summary["private_pairs"] == private


@settings(max_examples=15)
@given(seed=seeds, horizon=st.sampled_from(["static", "rolling"]))
def test_people_who_weigh_offers_lose_nothing_by_private_rides(seed, horizon):
    keys = {"behaviour": {"backup": "full", "refuse_losses": True}, "costs__hassle": 2, "demand__cost_spread": 1}
    keys |= {"costs__per_hour": 6}
    result = run_trips(crowd(seed, 24, returns=0.6), **keys, incentives__driver=1, centre__horizon=horizon)
    assert result.trips.groupby("person")["gain"].sum().min() > -1e-6
