import pytest

from ridelab.cli import main


def inspect(capsys, *arguments):
    with pytest.raises(SystemExit) as ended:
        main(["inspect", *map(str, arguments)])
    shown = capsys.readouterr()
    return ended.value.code, [" ".join(line.split()) for line in (shown.out + shown.err).splitlines()]


@pytest.fixture
def scenario(tmp_path):
    (tmp_path / "matrix.csv").write_text(",A,B\nA,0,10\nB,inf,2\n")
    (tmp_path / "trips.csv").write_text(
        "id,day,role,origin,destination,earliest,latest_arrival\n"
        "a,1,driver,A,B,7:30,\nlost,1,rider,B,A,8:00,\nhasty,3,rider,B,B,24:15,24:16\n"
    )
    path = tmp_path / "scenario.toml"
    path.write_text('city = { kind = "zones", matrix = "matrix.csv" }\ndemand = { kind = "file", path = "trips.csv" }')
    return path


def test_what_was_read(scenario, capsys):
    code, lines = inspect(capsys, scenario)
    assert code == 0
    assert set(lines) >= {
        "zones 2",
        "coordinates none",
        "pairs with no way 1",
        "days 3 read, 3 to run, 1 with no trips",
        "trips 3, from 0 to 2 a day",
        "roles 1 driver, 2 rider, 0 either",
        "earliest departure from 07:30 to 24:15",
        "direct distance mean 6.00 km, from 2.00 to 10.00",
        "no road leads there 1: 'lost' on day 1",
        "too little time for the trip 1: 'hasty' on day 3",
    }


def test_generated_demand(scenario, capsys):
    scenario.write_text("days = 5")
    code, lines = inspect(capsys, scenario, "--set", "demand.people=0")
    assert code == 0
    assert set(lines) >= {"days 5, of which the first is described", "trips 0"}


def test_a_faulty_file(scenario, capsys):
    (scenario.parent / "trips.csv").unlink()
    code, lines = inspect(capsys, scenario)
    assert code == 2
    assert lines[0].endswith("trips.csv: there is no such file")


def test_the_components_of_a_road_network(scenario, capsys):
    (scenario.parent / "links.csv").write_text("from,to,length\na,b,4\nb,a,4\nisland,a,1\n")
    scenario.write_text('city = { kind = "roads", network = "links.csv" }')
    assert set(inspect(capsys, scenario)[1]) >= {
        "nodes 3",
        "links 3",
        "strongly connected components 2",
        "nodes in largest component 2",
    }


def test_the_people_are_those_of_the_pool(capsys):
    assert set(inspect(capsys, "auction", "--set", "demand.pool=50")[1]) >= {"people 50", "trips 50"}


@pytest.mark.parametrize("name", ["city", "commuters", "auction"])
def test_nothing_looks_wrong_in_a_sound_scenario(capsys, name):
    assert "What looks wrong" not in inspect(capsys, name)[1]


@pytest.mark.parametrize(
    ("row", "finding"),
    [
        (lambda n: f"rider,0,{n},9,0,8:00,", "nobody drives"),
        (lambda n: f"driver,0,{n},9,0,8:00,", "nobody can be carried"),
        (lambda n: f"either,0,{n},0,{n},8:00,", "100% of the trips have no length"),
        (lambda n: f"either,0,{n},9,0,8:00,8:01", "too little time; check city.speed"),
        (lambda n: f"either,0,{n},9,0,8:00,19:00", "may leave at any time"),
        (lambda n: f"either,0,{n},9,0,{3 if n % 3 == 0 else n % 24}:00,", "check demand.timezone"),
        (lambda n: f"either,0,{n},9,0,2026-03-02 0:00,", "every trip leaves at midnight"),
        (lambda n: f"either,0,{n or 9000},9,0,8:00,", "1 of the trips, such as '1', have an end far from"),
    ],
)
def test_what_looks_wrong_is_said_in_words(scenario, capsys, row, finding):
    header = "role,origin_x,origin_y,destination_x,destination_y,earliest,latest_arrival"
    (scenario.parent / "trips.csv").write_text("\n".join([header, *map(row, range(60))]))
    scenario.write_text('city = { kind = "plane" }\ndemand = { kind = "file", path = "trips.csv" }')
    lines = inspect(capsys, scenario)[1]
    assert any(finding in line for line in lines[lines.index("What looks wrong") :])
