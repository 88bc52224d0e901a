"""Small changes to a goal, most of which make it false."""

from dataclasses import replace
from random import Random

from mm1sym.language.tree import BINDERS, INFINITY, RELATIONS, SHAPES, Call, call
from mm1sym.language.vocabulary import LAW_POSITIONS, LAWS

OTHER_RELATIONS = {"Le": "Lt", "Ge": "Gt", "Lt": "Gt", "Gt": "Lt", "Ne": "Eq", "Eq": "Lt"}
OTHER_SHAPES = {
    "Increasing": "Decreasing",
    "Decreasing": "CompletelyMonotone",
    "Concave": "LogConvex",
    "LogConvex": "Concave",
    "CompletelyMonotone": "Increasing",
}


def places(node, path=()):
    """Each path to a subexpression that stands for a number."""
    if not isinstance(node, Call):
        yield path, node
        return
    if node == INFINITY or node.head in (*LAWS, "FromRight", "FromLeft", "OverIntegers", "True"):
        return
    if node.head not in (*RELATIONS, *SHAPES, "Asymptotic", "And", "List"):
        yield path, node
    fixed = {BINDERS.get(node.head), LAW_POSITIONS.get(node.head), 1 if node.head in SHAPES else None}
    for position, part in enumerate(node.args):
        if position not in fixed and part != -INFINITY:
            yield from places(part, (*path, position))


def with_part(node, path, part):
    if not path:
        return part
    args = list(node.args)
    args[path[0]] = with_part(args[path[0]], path[1:], part)
    return Call(node.head, tuple(args))


def altered(goal):
    """Mutants by kind: a sign, an index, a factor, the relation."""
    spots = list(places(goal.statement))
    reals = {name for name, domain in goal.variables.items() if domain.kind != "integer"}
    indices = [(path, node) for path, node in spots if not isinstance(node, Call) and not node.free & reals]
    compound = [(path, node) for path, node in spots if isinstance(node, Call) or len(path) == 1]
    edits = [
        [(path, -node) for path, node in compound],
        [(path, call("Add", node, step)) for path, node in indices for step in (1, -1)],
        [(path, 2 * node) for path, node in compound],
    ]
    kinds = [[replace(goal, statement=with_part(goal.statement, *edit)) for edit in kind] for kind in edits]
    head = goal.statement.head
    if head != "Eq" and (other := (OTHER_RELATIONS | OTHER_SHAPES).get(head)):
        kinds.append([replace(goal, statement=Call(other, goal.statement.args))])
    return [kind for kind in kinds if kind]


def widened(goal):
    """The goal without one assumption, or with one end of one domain closed or moved outwards."""
    found = [replace(goal, assumptions=tuple(a for a in goal.assumptions if a != gone)) for gone in goal.assumptions]
    for name, domain in goal.variables.items():
        wider = []
        if domain.upper is not None:
            wider += [replace(domain, upper=None, upper_closed=False), replace(domain, upper_closed=True)]
        if domain.lower is not None:
            if domain.kind == "integer":
                wider.append(replace(domain, lower=domain.lower - 1))
            else:
                wider += [replace(domain, lower_closed=True), replace(domain, lower=None, lower_closed=False)]
        found += [replace(goal, variables={**goal.variables, name: other}) for other in wider if other != domain]
    return found


def mutants(goals, seed, rounds):
    """In each round, one altered and one widened goal. The kinds of change take turns."""
    random = Random(seed)
    chosen = []
    for turn in range(random.randrange(12), 10**6)[:rounds]:
        goal = random.choice(goals)
        kinds = altered(goal)
        chosen += [random.choice(pool) for pool in (kinds[turn % len(kinds)], widened(goal)) if pool]
    return [mutant for position, mutant in enumerate(chosen) if mutant not in chosen[:position]]
