"""Comparing what was loaded."""


def triples(db):
    return [(edge.source, edge.target, edge.weight) for edge in db.edges()]


def column(db, name):
    return [edge.attrs.get(name) for edge in db.edges()]


def notes(report):
    return "\n".join(report.notes)
