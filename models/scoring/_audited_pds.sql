{%- set features = ref('_features') %}
{%- set grades = creditmart._group(
    creditmart._read('select * from ' ~ ref('grades') ~ ' order by grade_number', needs=[ref('grades')]), 'model_id'
) %}
{%- set keep = creditmart._scored_columns() + ['_cm_segment', '_cm_report_period'] %}

-- No rows, but the columns and their types.
select
    {{ creditmart._as_text('null') }} as model_id,
    {{ keep | join(', ') }},
    0e0 as reported_pd,
    {{ creditmart._as_text('null') }} as reported_pool,
    {{ creditmart._as_text('null') }} as pool_of_reported_pd,
    0e0 as log_odds,
    0e0 as recomputed_pd,
    {{ creditmart._as_text('null') }} as recomputed_pool
from {{ features }}
where false
{%- for model in creditmart._audited_models() %}

union all

select * from ({{ creditmart._audited_pds(model, features, grades.get(model.name, []), keep) }}) as audited
{%- endfor %}
