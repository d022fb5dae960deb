import codecs

import pytest

WESTERN = [
    "Côte d’Ivoire",
    "Réunion",
    "São Tomé",
    "Éire",
    "éléphant",
    "Curaçao",
    "Größe",
    "“quoted”",
    "1951–55",
    "North–South",
    "Women’s",
    "1990’s",
    "€5",
]
JAPANESE = [
    "東京",
    "北海道",
    "女",
    "昭和２６年",
    "さいたま",
    "HBs抗原",
    "表示",
    "1951年",
    "男",
    "県",
    "ﾄｳｷｮｳ",
]


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_is_read_with_or_without_a_mark(table, codec, mark):
    text = "p,place\n0.0065,Réunion 東京\n"
    assert table.rows((mark + text).encode(codec)) == table.rows(text)


@pytest.mark.parametrize(
    ("place", "codec"), [(name, "cp1252") for name in WESTERN] + [(name, "cp932") for name in JAPANESE]
)
def test_a_code_page_is_told_from_one_word_and_announced(table, place, codec):
    assert table.rows(f"place,p\n{place},0.0065\n".encode(codec))[1][0] == place
    assert {"cp1252": "Windows-1252", "cp932": "Shift-JIS"}[codec] in table.notices


def test_utf16_without_a_mark_is_known_by_its_line_ends(table):
    assert table.prevalences("都道府県別の有病率\nｐ\n０．６５％\n１．４６％\n".encode("utf-16-be")) == [
        0.0065,
        0.0146,
    ]


def test_shift_jis_may_have_full_width_numbers(table):
    assert table.prevalences("ｐ\n０．６５％\n".encode("cp932")) == [0.0065]


@pytest.mark.parametrize(
    ("place", "codec"), [("B型", "cp932"), ("Москва", "cp1251"), ("서울특별시", "cp949")]
)
def test_an_unclear_encoding_is_refused_until_it_is_named(table, place, codec):
    content = f"place,p\n{place},0.0065\n".encode(codec)
    assert "--encoding" in table.refusal(content)
    assert table.rows(content, "--encoding", codec)[1][0] == place


def test_the_encoding_is_judged_on_the_whole_file(table):
    content = "place,p\n" + f"{'x' * 1000},0.1\n" * 600 + "Réunion,0.1\n"
    assert table.rows(content.encode("cp1252"))[-1][0] == "Réunion"


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file(table):
    assert "line 3 is not UTF-8" in table.refusal("a,p\nRéunion,0.1\n".encode() + b"Zo\xeb,0.1\n")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"p\n0.1\n", ["--encoding", "klingon"], "unknown encoding"),
        (b"p\n0.1\n", ["--encoding", "base64"], "unknown encoding"),
        (b"a,p\n\xe9,0.1\n", ["--encoding", "utf-8"], "line 2 is not utf-8"),
        (codecs.BOM_UTF16_LE + b"p\0\n", [], "is not utf-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", [], "neither text nor"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", [], "old .xls"),
    ],
)
def test_what_is_not_text_is_refused(table, content, options, message):
    assert message in table.refusal(content, *options)
