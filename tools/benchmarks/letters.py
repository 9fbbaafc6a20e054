"""How often a letter or digit that is spoken alone is recognized, beside Piper's.

The recognizer chooses among the 36, by the likeliest of each one's spellings. Left free, it would write "see" for C.
"""

import argparse
import string

import torch
import transformers

from tools.benchmarks import judges, systems

NAMES = (
    "ay/eh be/bee see/sea dee ee ef/eff gee/jee aitch eye/aye jay kay el/ell em en oh/owe pea/pee cue/queue are/ar "
    "es/ess tea/tee you vee double-you ex why zee zero one/won two/to/too three four/for five six seven eight/ate nine"
)
SPELLINGS = {
    character: [*names.replace("-", " ").split("/"), *character.strip(string.digits)]
    for character, names in zip(string.ascii_lowercase + string.digits, NAMES.split(), strict=True)
}


@torch.inference_mode()
def heard(sound: systems.Sound) -> str:
    processor, model = judges._recognizer("facebook/wav2vec2-base-960h", transformers.AutoModelForCTC)
    inputs = processor(judges.prepared(*sound), sampling_rate=judges.RATE, return_tensors="pt").input_values
    scores = model(inputs.to(judges.PRECISION)).logits[0].float().log_softmax(-1)

    def cost(spelling: str) -> float:
        labels = torch.tensor(processor.tokenizer(spelling.upper()).input_ids)
        return float(torch.nn.functional.ctc_loss(scores, labels, (len(scores),), (len(labels),), reduction="sum"))

    return min(SPELLINGS, key=lambda character: min(map(cost, SPELLINGS[character])))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voices", nargs="*", default=["heart", "michael", "lj"], metavar="VOICE[:PRESET]")
    options = parser.parse_args()
    for system in (*map(systems.fstsel, options.voices), systems.piper()):
        assert system.load
        speak, stop = system.load(), "." * (system.name == "Piper")
        wrong = {each: got for each in SPELLINGS if (got := heard(speak(each.upper() + stop))) != each}
        print(f"{system.name}: {len(SPELLINGS) - len(wrong)} of {len(SPELLINGS)}; misheard: {wrong}", flush=True)


if __name__ == "__main__":
    main()
