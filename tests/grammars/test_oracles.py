"""Numbers, money, dates and times agree with num2words and datetime."""

import datetime
import re

from hypothesis import given, settings
from hypothesis import strategies as st
from num2words import num2words

seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
dates = st.dates(datetime.date(1970, 1, 1), datetime.date(2050, 12, 31))


def plain(text):
    """Without the commas, hyphens and "and" on which the two may differ."""
    return [word for word in re.findall(r"[a-z']+", text.lower()) if word != "and"]


def spoken_day(date):
    return num2words(date.day, to="ordinal")


@seeded
@given(number=st.integers(-(10**15) + 1, 10**15 - 1))
def test_grouped_cardinals(tts, number):
    assert plain(tts.normalize(f"{number:,}")) == plain(num2words(number))


@seeded
@given(number=st.integers(2100, 10**9 - 1))
def test_ungrouped_cardinals(tts, number):
    assert plain(tts.normalize(str(number))) == plain(num2words(number))


@seeded
@given(number=st.integers(1, 10**9 - 1))
def test_ordinals(tts, number):
    assert plain(tts.normalize(num2words(number, to="ordinal_num"))) == plain(num2words(number, to="ordinal"))


@seeded
@given(whole=st.integers(0, 10**6), places=st.text("0123456789", min_size=1, max_size=8))
def test_decimals(tts, whole, places):
    expected = " ".join([num2words(whole), "point", *(num2words(int(digit)) for digit in places)])
    assert plain(tts.normalize(f"{whole}.{places}")) == plain(expected)


@seeded
@given(year=st.integers(1010, 2099))
def test_years(tts, year):
    assert plain(tts.normalize(f"in {year}")) == plain("in " + num2words(year, to="year"))


@seeded
@given(dollars=st.integers(1, 10**10), cents=st.integers(1, 99))
def test_money(tts, dollars, cents):
    expected = num2words(100 * dollars + cents, to="currency", currency="USD")
    assert plain(tts.normalize(f"${dollars:,}.{cents:02}")) == plain(expected)


@seeded
@given(date=dates, form=st.sampled_from(["%Y-%m-%d", "%m/%d/%Y", "%B %d, %Y", "%b %d %Y"]))
def test_month_first_dates(tts, date, form):
    expected = f"{date:%B} {spoken_day(date)} {num2words(date.year, to='year')}"
    assert plain(tts.normalize(date.strftime(form))) == plain(expected)


@seeded
@given(date=dates, form=st.sampled_from(["%d %B %Y", "%d-%b-%Y"]))
def test_day_first_dates(tts, date, form):
    expected = f"the {spoken_day(date)} of {date:%B} {num2words(date.year, to='year')}"
    assert plain(tts.normalize(date.strftime(form))) == plain(expected)


@seeded
@given(time=st.times())
def test_clock_times(tts, time):
    minutes = "" if time.minute == 0 else "oh " * (time.minute < 10) + num2words(time.minute)
    expected = f"{num2words(int(f'{time:%I}'))} {minutes} {' '.join(f'{time:%p}')}"
    assert plain(tts.normalize(f"{time:%I:%M %p}")) == plain(expected)
