"""The three commands on public data sets. docs/benchmarks.md credits their authors."""

import pandas as pd
import pytest
from oracles import check_against_peers
from projects import Project, public_data

MARTS = {
    "population": ["observation_id", "account_id", "period", "sample", "is_default", "exclusion_reason"],
    "bin_stats": ["feature", "bin", "sample", "goods", "bads", "woe", "iv"],
    "scorecard": ["model_id", "feature", "bin", "woe", "coefficient", "points"],
    "scores": ["model_id", "observation_id", "sample", "is_default", "score", "pd_raw", "pd", "grade"],
    "discrimination": ["model_id", "sample", "auc", "gini", "ks"],
}


def develop(folder, *options):
    project = Project.init(folder / "project", *options)
    summary = project.fit()
    project.build()
    for name, columns in MARTS.items():
        assert not project.mart(name)[columns].empty
    for row in project.mart("discrimination").itertuples():
        assert f"{row.gini:.4f}" in summary
    return project


@pytest.mark.parametrize(
    ("file", "options", "bads", "least_gini"),
    [
        ("taiwan/taiwan_credit.csv", ["--target", "DEFAULT", "--id", "ID"], 6636, 0.5),
        ("german/germancredit.csv", ["--target", "creditability", "--bad", "bad"], 300, 0.4),
        ("hmeq/hmeq.csv", ["--target", "BAD"], 1189, 0.75),
    ],
    ids=["taiwan", "german", "hmeq"],
)
def test_observations(tmp_path, file, options, bads, least_gini):
    path = public_data(file)
    project = develop(tmp_path, "--data", path, *options)
    data = pd.read_csv(path)
    population = project.mart("population")
    assert (len(population), population.is_default.sum()) == (len(data), bads)
    print(check_against_peers(project, data.set_index((data.index + 1).astype(str))))
    assert project.mart("discrimination").set_index("sample").gini["test"] > least_gini


def test_published_iv_of_the_checking_account(tmp_path):
    project = Project.on_parquet(
        tmp_path, id_column="index", target_column="creditability", bad_value="bad", test_share=0
    )
    project.put_data(pd.read_csv(public_data("german/germancredit.csv")).reset_index())
    project.build_here("+fine_classes")
    iv = project.query("select sum(iv) as iv from fine_classes where feature like 'status_of_existing%'").iv[0]
    assert iv == pytest.approx(0.6660115, abs=5e-8)


def test_mortgage_panel(tmp_path):
    path = public_data("mortgage_panel/dcr.csv")
    project = develop(
        tmp_path,
        *("--panel", path, "--id", "id", "--period", "time", "--default", "default_time", "--closed", "payoff_time"),
        *("--horizon", 4, "--snapshots", "24,28,32,36", "--ignore", "status_time,res_time,lgd_time,recovery_res"),
    )
    cohorts = project.mart("population").query("is_scored").groupby("period")
    assert cohorts.size().to_dict() == {24: 1464, 28: 2188, 32: 2219, 36: 1687}
    assert list(cohorts.is_default.sum()) == [58, 222, 374, 250]
    assert list(cohorts.exclusion_reason.agg(lambda reasons: (reasons == "vanished without closure").sum())) == [
        9,
        3,
        2,
        3,
    ]
    assert project.mart("input_rows").exact_duplicates.sum() == 38

    data = pd.read_csv(path).drop_duplicates()
    print(check_against_peers(project, data.set_index(data.id.astype(str) + "@" + data.time.astype(str))))
