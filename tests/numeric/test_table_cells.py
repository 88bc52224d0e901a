import json

import pytest

from mm1sym.language.files import read_claim_text
from mm1sym.numeric.tables import check_table


def checked(expression, rows, values, columns=""):
    (table,) = read_claim_text(f"""
        [[table]]
        id = "table"
        expression = '{expression}'
        rows = {{ x = {json.dumps(rows)} }}
        {columns}
        values = {json.dumps(values)}
    """).entries
    return check_table(table)


@pytest.mark.parametrize(
    "printed, finding",
    [("0.25", "agrees"), ("0.26", "agrees"), ("0.24", "agrees"), ("0.260", "refuted"), ("0.27", "refuted")],
)
def test_a_cell_may_be_off_by_one_unit_of_its_last_digit(printed, finding):
    assert checked("1/x", ["4"], [[printed]]).finding == finding


def test_cells_that_are_off_are_listed_with_their_values():
    found = checked("exp(-x*y)", ["1", "3"], [["0.368", "-"], ["0.050", "0.025"]], 'columns = { y = ["1", "2"] }')
    assert (found.finding, found.rigorous, found.points) == ("refuted", True, 3)
    assert [(cell.row, cell.column, cell.computed) for cell in found.cells if not cell.agrees] == [(1, 1, "0.00248")]
    assert found.counterexample.point == {"x": "3", "y": "2"}


def test_a_cell_with_no_value_leaves_the_table_undecided():
    found = checked("1/x", ["0", "2"], [["1.0"], ["0.5"]])
    assert found.finding == "unknown" and "x = 0" in found.reason


def test_a_cell_may_be_a_limit_in_heavy_traffic():
    # The mean of reflected Brownian motion with no drift and variance 2 is 2 sqrt(x/pi).
    scaled_mean = "Limit(Moment(1, 0, x/h^2, 1, 1)*h, h, 0)"
    assert checked(scaled_mean, ["1", "4"], [["1.1284"], ["2.2568"]]).finding == "agrees"
    assert checked(scaled_mean, ["1", "4"], [["1.1284"], ["2.2566"]]).finding == "refuted"
