"""An American bank's phone line: "Your CHK acct x4417 has an avail bal of $1,204.50."."""

import calendar

import pynini

from fstsel.blocks import (
    delete,
    digits,
    insert,
    literal,
    mapping,
    money,
    numbers,
    one_of,
    rewrite,
    wordings,
    written,
)

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# Callers write a code down, so its letter gets a word.
SPELLING = {
    "A": "a. as in alpha",
    "C": "c as in charlie",
    "F": "f as in foxtrot",
    "K": "k as in kilo",
    "T": "t as in tango",
}


def figures(count: int) -> pynini.Fst:
    return one_of(*"0123456789") ** count


def digit_by_digit(count: int) -> pynini.Fst:
    return figures(count) @ digits()


def amount() -> pynini.Fst:
    """Written amounts from $0.00 to $999,999.99."""
    return "$" + (numbers(0, 999) | numbers(1, 999) + "," + figures(3)) + "." + figures(2)


def masked_number() -> pynini.Fst:
    """x4417 or ****4417 → ending in four four one seven."""
    mask = one_of("x", "XXXX", "XXXX-", "****")
    return rewrite(mask, wordings("ending in", ("that ends in", 0.5))) + insert(" ") + digit_by_digit(4)


def routing_number() -> pynini.Fst:
    """RTN 123456780 → routing number one two three, four five six, seven eight zero."""
    three = digit_by_digit(3)
    return rewrite("RTN ", "routing number ") + three + (insert(" , ") + three) ** 2


def check_number() -> pynini.Fst:
    """CK#1042 → check number one zero four two."""
    return rewrite("CK#", "check number ") + (digit_by_digit(3) | digit_by_digit(4))


def confirmation_code() -> pynini.Fst:
    """K-204917 → k as in kilo, two zero four, nine one seven."""
    return mapping(SPELLING) + delete("-") + (insert(" , ") + digit_by_digit(3)) ** 2


def ledger_amount() -> pynini.Fst:
    """$20.00 CR → a credit of twenty dollars; $20.00 OD → twenty dollars overdrawn."""
    said = amount() @ money()
    return one_of(
        insert("a credit of ") + said + delete(" CR"),
        insert("a debit of ") + said + delete(" DR"),
        said + rewrite(" OD", " overdrawn"),
    )


def rewrites() -> pynini.Fst:
    return one_of(masked_number(), routing_number(), check_number(), confirmation_code(), ledger_amount())


def day_of_year() -> pynini.Fst:
    leap_year = 2000
    lengths = (calendar.monthrange(leap_year, month)[1] for month in range(1, 13))
    return one_of(*(literal(f"{name} ") + numbers(1, days) for name, days in zip(MONTHS, lengths, strict=True)))


def prompts() -> pynini.Fst:
    account = one_of("CHK", "SAV", "MMA", "HELOC", "IRA") + " acct x" + figures(4)
    merchant = one_of("AMZN MKTP", "WM SUPERCENTER", "WHOLEFDS", "CHIPOTLE")
    transaction = one_of(
        "Your " + one_of("ACH CR", "ACH DR", "ATM W/D", "OD FEE", "ZELLE pmt", "VENMO xfer") + " of " + amount(),
        "Your POS at " + merchant + " for " + amount(),
        written(check_number()) + " for " + amount(),
    )
    service = one_of("check your bal", "make a pmt", "add a payee", "set up autopay", "change your PIN", "speak to CSR")
    return one_of(
        "Your " + account + one_of(" has an avail bal of " + amount(), " is " + amount() + " OD") + ".",
        transaction + " " + one_of("PEND", "DECL", "DECL for NSF", "PSTD on " + day_of_year()) + ".",
        "Your statement shows " + amount() + one_of(" CR", " DR") + ".",
        "Your min pmt of " + amount() + " is due on " + day_of_year() + ".",
        "Your " + one_of("APY", "APR") + " is " + numbers(0, 29) + "." + figures(2) + "%.",
        "Your confirmation code is " + written(confirmation_code()) + ".",
        "For ACH CR, use " + written(routing_number()) + ".",
        "To " + service + ", press " + figures(1) + ".",
        "Please enter your PIN, followed by the pound key.",
        "Is there anything else that we can help you with?",
    )
