"""`creditmart fit`. Nothing is written until the whole model is known."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from threadpoolctl import threadpool_limits

from creditmart._commands.population_summary import print_population, require_both_classes
from creditmart._fitting.binning import bin_features
from creditmart._fitting.features import Feature
from creditmart._fitting.regression import fit_regression
from creditmart._fitting.scorecard import Scorecard, lay_out_scorecard
from creditmart._project.package import find_project, install_package, uses_copy
from creditmart._project.seeds import MODEL_SEEDS, check_format, recover_seeds, write_model
from creditmart._project.warehouse import open_warehouse
from creditmart._terminal import say, step, table, warn

_MODELS = (
    "fine_classes",
    "bin_definitions",
    "master_scale",
    "cohorts",
    "exclusion_waterfall",
    "input_rows",
    "_population_warnings",
)
_MOST_EXITS_SHOWN = 15


def fit_project(directory: Path) -> None:
    project = find_project(directory)
    if uses_copy(project) and install_package(project):
        say("Brought dbt_packages/creditmart in line with this installation of creditmart.")
    recover_seeds(project)

    with ExitStack() as stack:
        # With more threads, the order of the sums in a matrix product could change the last digits.
        stack.enter_context(threadpool_limits(1, user_api="blas"))
        with step("1/4 Building the population and fine classes"):
            warehouse = stack.enter_context(open_warehouse(project))
            warehouse.build(*(f"+{model}" for model in _MODELS))
            inputs = warehouse.call("_fit_inputs")
        settings = inputs["settings"]
        check_format(project, inputs["format_version"])
        waterfall, input_rows = warehouse.table("exclusion_waterfall"), warehouse.table("input_rows")
        training = [row for row in warehouse.table("cohorts") if row["sample"] == "train"]
        require_both_classes(training, waterfall, settings, "training rows")

        with step("2/4 Finding the best bins"):
            features = bin_features(warehouse, inputs["analyst_definitions"], settings)
        with step("3/4 Fitting the regression"):
            regression = fit_regression(warehouse, features, settings)
        with step("4/4 Laying out points and scoring"):
            scorecard = lay_out_scorecard(warehouse, features, regression, inputs)
            analyst_bins = [row for feature in features if feature.bin_source == "analyst" for row in feature.bins]
            warnings = warehouse.table("_population_warnings") + warehouse.rows("_fit_bin_warnings", bins=analyst_bins)
            # Still under the database's lock, so no other fit or build is reading the seeds.
            write_model(project, "candidate", scorecard.tables)

    print_population(input_rows, waterfall)
    _print_model(features, scorecard)
    for warning in warnings:
        warn(warning["message"])
    say(f"Kept {len(regression.kept)} of {len(features)} features. The model `candidate` is in {MODEL_SEEDS}/.")
    say("Next: run `dbt build` to score with it and publish mart/.", style="bold")


def _print_model(features: Sequence[Feature], scorecard: Scorecard) -> None:
    rows = sorted(scorecard.tables["model_features"], key=lambda row: -(row["iv"] or 0))
    bins = {feature.name: sum(row["observations"] > 0 for row in feature.bins) for feature in features}
    table(
        ["Feature kept", ">Bins", ">IV", ">Coefficient", ">Std error", ">p"],
        (
            [
                row["feature"],
                str(bins[row["feature"]]),
                *(f"{row[name]:.3f}" for name in ("iv", "coefficient", "std_error")),
                "<0.001" if row["p_value"] < 0.001 else f"{row['p_value']:.3f}",
            ]
            for row in rows
            if row["left_at"] is None
        ),
    )
    # Those that the user must act on come first.
    left = sorted(
        (row for row in rows if row["left_at"]), key=lambda row: row["left_at"] not in ("leakage", "separation", "type")
    )
    if left:
        table(["Left out", "Why"], ([row["feature"], row["reason"]] for row in left[:_MOST_EXITS_SHOWN]))
    if left[_MOST_EXITS_SHOWN:]:
        say(f"... and {len(left) - _MOST_EXITS_SHOWN} more. The mart feature_selection has them all.")
    table(
        ["Sample", ">Observations", ">Bads", ">Gini", ">KS"],
        (
            [
                row["sample"],
                *(f"{row[name]:,.0f}" for name in ("observations", "defaults")),
                *("n/a" if row[name] is None else f"{row[name]:.4f}" for name in ("gini", "ks")),
            ]
            for row in scorecard.discrimination
        ),
    )
    say()
