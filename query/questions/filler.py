"""The English with which people ask, as opposed to what they ask about."""

from wgsdb.query.text.variants import stem

# Words for asking, for being connected, and for what things commonly do to each other. Any
# ending of one counts too, so irregular forms alone are listed twice.
_FILLER = """
    answer ask check curious describe detail discover display draw example explain explanation
    figure find found give gave given happen hello help hey hi idea identify info information
    interested know knew known learn list look mean need ok okay outline overview please possible
    question said say see seen show shown sketch summarise summarize summary tell thank think told
    trace try understand want wonder like love
    associate association belong bridge chain close closest common compare connect connection
    differ difference distance far fit hop indirect indirectly direct directly involve join lead led
    lie link mutual overlap path pair relate relation relationship separate separation share
    shortest similar step tie two three four way
    appear base buy bought call co coauthor collaborate collaboration collaborator come came contain
    cross entitled exist feature flew flight flown fly get go goes gone got include
    itinerary journey keep made make meet mention met name publish purchase put reach route
    run start stop study take taken titled took travel trip use visit went work write written wrote
    actually best exactly good kind sort stuff thing
    concerning data database graph network node regarding
"""
FILLER_STEMS = frozenset(map(stem, _FILLER.split()))
# What follows one of these is a topic.
TOPIC_CUES = frozenset(
    {"about", "on", "regarding", "concerning", "mention", "mentioning", "study", "studied"}
)
# These stand between the items of a list.
CONJUNCTIONS = frozenset({"and", "or", "plus", "versus", "vs"})
# These may stand between a kind and a name, as in "the album called Facelift".
NAMING = frozenset({"named", "called", "titled", "entitled"})
