"""`creditmart fit`. Nothing is written until the whole model is known."""

from contextlib import ExitStack
from pathlib import Path

from threadpoolctl import threadpool_limits

from creditmart._commands.model_summary import print_model
from creditmart._commands.population_summary import print_population, require_both_classes
from creditmart._fitting.model import fit_model
from creditmart._project.package import find_project, install_package, uses_copy
from creditmart._project.seeds import MODEL_SEEDS, check_format, recover_seeds, write_model
from creditmart._project.warehouse import open_warehouse
from creditmart._terminal import say, step, warn

_MODELS = (
    "feature_tests",
    "bin_definitions",
    "master_scale",
    "cohorts",
    "exclusion_waterfall",
    "input_rows",
    "_population_warnings",
)


def fit_project(directory: Path) -> None:
    project = find_project(directory)
    if uses_copy(project) and install_package(project):
        say("Brought dbt_packages/creditmart in line with this installation of creditmart.")
    recover_seeds(project)

    with ExitStack() as stack:
        # With more threads, the order of the sums in a matrix product could change the last digits.
        stack.enter_context(threadpool_limits(1, user_api="blas"))
        with step("Building the population and fine classes"):
            warehouse = stack.enter_context(open_warehouse(project))
            warehouse.build(*(f"+{model}" for model in _MODELS))
            inputs = warehouse.call("_fit_inputs")
        check_format(project, inputs["format_version"])
        waterfall, input_rows = warehouse.table("exclusion_waterfall"), warehouse.table("input_rows")
        training = [row for row in warehouse.table("cohorts") if row["sample"] == "train"]
        require_both_classes(training, waterfall, inputs["settings"], "training rows")
        warnings = [row["message"] for row in warehouse.table("_population_warnings")]

        model = fit_model(warehouse, inputs, step)
        # Still under the database's lock, so no other fit or build is reading the seeds.
        write_model(project, "candidate", model.tables)

    print_population(input_rows, waterfall)
    print_model(model, inputs)
    for warning in warnings + model.warnings:
        warn(warning)
    say(f"The model `candidate` is in {MODEL_SEEDS}/.")
    say("Next: run `dbt build` to score with it and publish mart/.", style="bold")
