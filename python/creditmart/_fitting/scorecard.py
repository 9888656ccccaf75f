"""From the regression to the rows of the seeds. Points and scores come from the macros that `dbt build` uses."""

from collections.abc import Sequence
from dataclasses import dataclass

from creditmart._estimation.calibration import calibrate_intercept
from creditmart._fitting.features import Feature, Settings, column, significant
from creditmart._fitting.regression import Regression
from creditmart._project.seeds import Row
from creditmart._project.warehouse import Warehouse


@dataclass(frozen=True)
class Scorecard:
    tables: dict[str, list[Row]]  # by seed
    discrimination: list[Row]  # by sample


def lay_out_scorecard(
    warehouse: Warehouse, features: Sequence[Feature], regression: Regression, inputs: Row
) -> Scorecard:
    settings: Settings = inputs["settings"]
    logit = regression.logit
    constant, *slopes = (
        {"coefficient": significant(value), "std_error": significant(error), "p_value": float(f"{p_value:.6g}")}
        for value, error, p_value in zip(logit.coefficients, logit.std_errors, logit.p_values, strict=True)
    )
    estimates = {feature.name: slope for feature, slope in zip(regression.kept, slopes, strict=True)}
    intercept = constant["coefficient"]

    card = [row | estimates[feature.name] for feature in regression.kept for row in feature.bins]
    laid_out = warehouse.rows("_fit_points", bins=card, intercept=intercept)
    points = {(row["feature"], row["bin_number"]): row["points"] for row in laid_out}
    scale = laid_out[0]

    def with_points(rows: Sequence[Row]) -> list[Row]:
        return [row | {"points": points.get((row["feature"], row["bin_number"]))} for row in rows]

    score_counts = warehouse.rows(
        "_fit_score_counts", bins=with_points(card), intercept=intercept, base_points=scale["base_points"]
    )
    training = [row for row in score_counts if row["sample"] == "train"]
    slope = significant(-1 / scale["score_factor"])
    calibration = calibrate_intercept(
        column(training, "score"), column(training, "goods"), column(training, "bads"), slope
    )

    model = {
        "status": "candidate",
        "format_version": inputs["format_version"],
        "data_fingerprint": regression.data_fingerprint,
        "intercept": intercept,
        "intercept_std_error": constant["std_error"],
        "intercept_p_value": constant["p_value"],
        "score_factor": significant(scale["score_factor"]),
        "score_offset": significant(scale["score_offset"]),
        "points_layout": settings["points_layout"],
        "base_points": scale["base_points"],
        "calibration_intercept": significant(calibration),
        "calibration_slope": slope,
    }
    tables = {
        "model_list": [model],
        "model_features": [
            _feature_row(number, feature) | estimates.get(feature.name, {})
            for number, feature in enumerate(features, 1)
        ],
        "model_bins": with_points([row for feature in features for row in feature.bins]),
        "model_grades": inputs["grades"],
        "model_scores": training,
        "model_settings": inputs["setting_rows"],
    }
    return Scorecard(tables, warehouse.rows("_fit_discrimination", score_counts=score_counts))


def _feature_row(number: int, feature: Feature) -> Row:
    return {
        "feature_number": number,
        "feature": feature.name,
        "feature_type": feature.feature_type,
        "bin_source": feature.bin_source,
        "trend": feature.trend,
        "iv": significant(feature.iv) if feature.bins else None,
        "left_at": feature.exit.step if feature.exit else None,
        "reason": feature.exit.reason if feature.exit else None,
        "definition": feature.written,
    }
