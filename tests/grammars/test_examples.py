import pytest

from fstsel.fst.sampling import sample
from fstsel.testing import cases
from fstsel.text.front_end import FrontEnd
from fstsel.text.language import english
from fstsel.text.normalization.user_grammar import UserGrammar

EXAMPLES = ["transit", "banking", "telephony"]


@pytest.mark.parametrize(
    "case", [pytest.param(case, id=f"{name}-{case.id}") for name in EXAMPLES for case in cases(name)]
)
def test_case(case):
    case.check()


@pytest.mark.parametrize("name", EXAMPLES)
def test_prompts_offer_wordings_and_need_no_guessed_pronunciation(name):
    grammar = UserGrammar(name)
    front_end = FrontEnd(english(), grammars=[grammar])
    utterances = [utterance for text in sample(grammar.prompts(), 300, 0) for utterance in front_end.utterances(text)]
    slots = [slot for utterance in utterances for slot in utterance.slots]
    words = [word for slot in slots for wording in slot for word in wording.words]
    assert any(len(slot) > 1 for slot in slots)
    assert not {word.text for word in words if word.pronunciations[0].source == "g2p"}
