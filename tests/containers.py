"""Containers with only the basic operations of version 0.1.0."""

from mincostflow.adt import NONE, AdjacencyMap, Map, Set


class BasicSet(Set):
    def __init__(self, keys=frozenset()):
        self.keys = keys

    def insert(self, key):
        return type(self)(self.keys | {key})

    def delete(self, key):
        return type(self)(self.keys - {key})

    def contains(self, key):
        return key in self.keys

    def size(self):
        return len(self.keys)

    def to_list(self):
        return sorted(self.keys)

    def invariant(self):
        return True


class DictMap(dict, Map):
    """It inherits a ``clear`` that returns nothing."""

    def update(self, key, value):
        self[key] = value
        return self

    def delete(self, key):
        self.pop(key, None)
        return self

    def lookup(self, key, default):
        return self.get(key, default)

    def contains(self, key):
        return key in self

    def domain(self):
        return sorted(self)

    def invariant(self):
        return True


class BasicAdjacency(AdjacencyMap):
    def __init__(self):
        self.lists, self.owner = {}, {}

    def add_edge(self, node, edge):
        self.lists.setdefault(node, []).append(edge)
        self.owner[edge] = node
        return self

    def delete_edge(self, node, edge):
        self.lists[node].remove(edge)
        return self

    def first_edge(self, node):
        return next(iter(self.lists.get(node, ())), NONE)

    def next_edge(self, edge):
        edges = [*self.lists[self.owner[edge]], NONE]
        return edges[edges.index(edge) + 1]

    def to_dict(self):
        return {node: list(edges) for node, edges in self.lists.items() if edges}

    def invariant(self):
        return True
