import pytest

from aigsynth.model.interface import Bus, base_name, group_words, split_index


@pytest.mark.parametrize(("name", "parts"), [("a[3]", ("a", 3)), ("m[1][-2]", ("m[1]", -2))])
def test_the_last_index_is_split_off(name, parts):
    assert split_index(name) == parts and base_name(name) == name[0]


@pytest.mark.parametrize(
    "name", ["a", "[3]", "a[]", "a[-]", "a[3", "a[3:0]", "a[٣]", "a[1].b", f"a[{'9' * 10}]"]
)
def test_other_names_have_no_index(name):
    assert split_index(name) == (name, None)


def words(names, *declared):
    return group_words(((name, k) for k, name in enumerate(names.split())), declared)


def test_names_make_up_words_whatever_their_order():
    found = words("a[5] a a[1] b[0] a[4] a[4]")
    assert [(word.spelling, word.ordered) for word in found] == [
        ("a[5:4,1]", [2, 4, 0]),
        ("a", [1]),
        ("b[0]", [3]),
        ("a[4]", [5]),
    ]


def test_declared_buses_give_weights_and_signs():
    ascending, offset = Bus("a", "input", range(2, -1, -1), True), Bus("b", "input", range(-1, 1))
    a, b, c = words("a[0] a[1] a[2] b[0] b[-1] c[1] c[0]", ascending, offset)
    assert (a.ordered, b.ordered, c.ordered) == ([2, 1, 0], [4, 3], [6, 5])
    assert a.signed and not b.signed and not words("a[1] a[2]", ascending)[0].signed
