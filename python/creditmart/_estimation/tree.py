"""A decision tree over the WoE of bins, as leaves that SQL can score."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from creditmart._estimation.logit import Outcomes, Term

# The splits are chosen on at most about this many distinct rows. Leaves are counted on all of them.
_MOST_ROWS = 100_000


@dataclass(frozen=True)
class Leaf:
    codes: dict[int, NDArray[np.bool_]]  # by term, which of its codes lead here
    goods: float
    bads: float


def fit_tree(terms: Sequence[Term], outcomes: Outcomes, depth: int, min_leaf_share: float) -> list[Leaf]:
    from sklearn.tree import DecisionTreeClassifier

    count = len(outcomes.goods)
    rows = np.flatnonzero(np.random.default_rng(0).random(count) * count < _MOST_ROWS)
    good_rows, bad_rows = rows[outcomes.goods[rows] > 0], rows[outcomes.bads[rows] > 0]
    rows = np.concatenate([good_rows, bad_rows])
    values = [term.values.astype(np.float32) for term in terms]
    weights = np.concatenate([outcomes.goods[good_rows], outcomes.bads[bad_rows]])
    classifier = DecisionTreeClassifier(
        criterion="entropy",
        max_depth=depth,
        min_weight_fraction_leaf=min_leaf_share,
        # A split must lower the BIC. An overgrown tree would be too easy a benchmark.
        min_impurity_decrease=max(np.log2(weights.sum()), 0) / (2 * weights.sum()),
        random_state=0,
    )
    tree = classifier.fit(
        np.column_stack([lookup[term.codes[rows]] for lookup, term in zip(values, terms, strict=True)]),
        np.arange(len(rows)) >= len(good_rows),
        sample_weight=weights,
    ).tree_

    leaves = []
    waiting: list[tuple[int, dict[int, NDArray[np.bool_]], NDArray[np.intp]]] = [(0, {}, np.arange(count))]
    while waiting:
        node, codes, members = waiting.pop()
        if tree.children_left[node] < 0:
            leaves.append(Leaf(codes, float(outcomes.goods[members].sum()), float(outcomes.bads[members].sum())))
            continue
        term = int(tree.feature[node])
        goes_left = values[term].astype(np.float64) <= tree.threshold[node]
        for child, side in ((tree.children_right[node], ~goes_left), (tree.children_left[node], goes_left)):
            waiting.append(
                (child, codes | {term: side & codes.get(term, True)}, members[side[terms[term].codes[members]]])
            )
    return leaves
