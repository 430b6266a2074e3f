import pytest

from shelfripple.core.drafting.guide import category_guide, guess


@pytest.mark.parametrize(
    ("name", "kind", "shelf"),
    [
        ("WHOLE  MILK", "Milk", "refrigerated"),
        ("Crème fraîche", "Butter and cream", "refrigerated"),
        ("Strawberries", "Berries and grapes", "ordinary"),
        ("Tomatoes", "Salad", "ordinary"),
        ("milk chocolate", "Chocolate", "ordinary"),
        ("chocolate milk 1L", "Milk", "refrigerated"),
        ("Ice cream", "Ice cream", "frozen"),
        ("Peanut butter", "Jam and spreads", "ordinary"),
        ("Hot dogs", "Bacon and sausages", "refrigerated"),
        ("Tuna in oil", "Tins", "ordinary"),
        ("Frozen vegetables", "Vegetables", "frozen"),
        ("UHT-milk", "Milk", "ordinary"),
        ("Frozen things", "", "frozen"),
        ("Hammers", "", "ordinary"),
        ("Steam irons", "", "ordinary"),
        ("牛奶", "", "ordinary"),
        ("007", "", "ordinary"),
    ],
)
def test_names_are_matched_by_whole_words(name, kind, shelf):
    assert guess([name]).loc[0, ["category", "kind", "type"]].tolist() == [name, kind, shelf]


def test_every_word_of_the_guide_leads_to_its_own_row():
    guide = category_guide().dropna(subset="kind")
    words = guide.assign(word=guide["words"].str.split("|")).explode("word")
    columns = ["kind", "department", "type", "impulse_rate", "margin"]
    assert guess(words["word"])[columns].to_numpy().tolist() == words[columns].to_numpy().tolist()
