import io
import warnings

import pytest

from fstsel import TextError
from fstsel.errors import FstselWarning
from fstsel.system.files import read_pieces, read_text

RUSSIAN = "Сегодня утром мы пошли в магазин и купили свежий хлеб.\nПоезд отправляется через десять минут."
GREEK = "Άρχισε να βρέχει και πήγαμε στο σπίτι για φαγητό.\nΤο τρένο φεύγει σε δέκα λεπτά από τον σταθμό."
POLISH = "Dziś rano poszliśmy do sklepu i kupiliśmy świeży chleb.\nPociąg odjeżdża za dziesięć minut, proszę wsiąść."
CZECH = "Dnes ráno jsme šli do obchodu a koupili čerstvý chléb.\nVlak přijede ve čtyři, děkujeme za trpělivost."
JAPANESE = "今日は天気がいいので、公園へ散歩に行きました。\n電車はあと十分で出発します。"
FOREIGN = [
    *((RUSSIAN, code_page) for code_page in ("cp1251", "koi8-r", "cp866")),
    *((GREEK, code_page) for code_page in ("cp1253", "iso8859-7")),
    *((text, code_page) for text in (POLISH, CZECH) for code_page in ("cp1250", "iso8859-2")),
    *((JAPANESE, code_page) for code_page in ("shift-jis", "euc-jp")),
    ("Bugün hava çok güzel, dışarı çıkıp yürüyüş yapacağız.", "cp1254"),
    ("今天天气很好，我们一起去公园散步。\n火车还有十分钟就要出发了。", "gbk"),
    ("今天天氣很好，我們一起去公園散步。\n火車還有十分鐘就要出發了。", "big5"),
    ("오늘은 날씨가 좋아서 공원에 산책을 갔습니다.\n기차는 십 분 후에 출발합니다.", "cp949"),
    ("היום הלכנו לחנות וקנינו לחם טרי.\nהרכבת יוצאת בעוד עשר דקות.", "cp1255"),
    ("Il a été très déçu, mais c’était déjà l’été.", "mac-roman"),
]
WESTERN = ["é", "£5", "½ × ¾", "naïve café", "Søren’s crème", "“Größe”—20 m², 5 µm, 3°C", "¿Qué año? ¡Sí!"]
WESTERN += ["Þú ert góður maður, það er víst.", "Hyvää päivää", "Não há ações", "Acme® Widget™ ©2020", "1ª 2º 3ª"]
WESTERN += [
    "Zoë, Björk, José, François, Søren, Muñoz and Åsa ate crème brûlée.",
    "•••",
    "ÉTÉ À NÎMES",
    "£5m, ¥3bn, £2k",
]


@pytest.mark.parametrize(("text", "code_page"), FOREIGN, ids=[code_page for _, code_page in FOREIGN])
@pytest.mark.parametrize("name", ["", "wavs/recording_0001.wav|"])
def test_other_code_pages_are_recognised_with_a_warning(tmp_path, text, code_page, name):
    text = "".join(f"{name}{line}\n" for line in text.split("\n"))
    (tmp_path / "text").write_bytes(text.encode(code_page))
    with pytest.warns(FstselWarning, match="is read as"):
        assert read_text(tmp_path / "text", TextError) == text


@pytest.mark.parametrize("text", [*WESTERN, "\n".join(WESTERN)])
def test_western_text_stays_windows_1252(tmp_path, text):
    (tmp_path / "text").write_bytes(text.encode("cp1252"))
    with warnings.catch_warnings(action="error"):
        assert read_text(tmp_path / "text", TextError) == text


def test_a_stream_may_leave_ascii_late():
    text = "Plain.\n" * 20_000 + RUSSIAN
    with pytest.warns(FstselWarning):
        assert "".join(read_pieces(io.BytesIO(text.encode("cp1251")), "pipe", TextError)) == text


def test_utf_8_with_a_stray_windows_byte_stays_utf_8(tmp_path):
    (tmp_path / "text").write_bytes(RUSSIAN.encode() + b" caf\xe9.")
    assert read_text(tmp_path / "text", TextError) == f"{RUSSIAN} café."
