"""English words that say nothing about which nodes are meant, as they are after folding."""

# Articles, pronouns, auxiliaries, prepositions, conjunctions, and the halves of contractions.
_GRAMMAR = """
    a about above across after again against all almost along already also although always am
    amid among amongst an and another any anybody anyhow anyone anything anyway anywhere apart are
    aren around as at away be because been before behind being below beneath beside besides
    between beyond both but by can cannot could couldn d did didn do does doesn doing don done down
    during each either else enough etc even ever every everybody everyone everything few for from
    further had hadn has hasn have haven having he hence her here hers herself him himself his how
    however i if in inside into is isn it its itself just least less let ll m many may maybe me
    might mine more most much must my myself near neither never no nobody none nor not nothing now
    of off often on once one ones only onto or other others otherwise our ours out over own per
    perhaps plus quite rather re really s same several shall she should shouldn since so some
    somebody somehow someone something sometimes somewhere still such t than that the their theirs
    them themselves then there therefore these they this those though through throughout thus till
    to together too toward towards under unless until up upon us ve versus very via vs was wasn we
    well were weren what whatever whats when whenever where whereas wherever whether which
    whichever while who whoever whom whose why will with within without would wouldn yes yet you
    your yours yourself
"""
STOP_WORDS = frozenset(_GRAMMAR.split())
