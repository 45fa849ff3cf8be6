import pytest

from weirlog.readers import dates


@pytest.mark.parametrize(
    "span", ["06:00-07:00", "6:00 - 7:00", "0600-0700", "06:00:00 - 07:00", "7/4/2021 6:00 - 7:00"]
)
def test_a_span_of_time_is_taken_at_its_start(span):
    assert dates.time_of_day(span) == 6 * 3600
