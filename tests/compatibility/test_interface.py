from tests.compatibility.interface import interface, pinned


def test_nothing_that_was_released_is_gone_and_nothing_new_is_required():
    now, broken = interface(), []
    for name, words in pinned().items():
        assert name in now
        broken += [
            f"{name}: {word} is gone"
            for word in words
            if word not in now[name] and word.rstrip("!") not in now[name]
        ]
        broken += [
            f"{name}: {word} is newly required"
            for word in now[name]
            if word.endswith("!") and word not in words
        ]
    assert broken == []
