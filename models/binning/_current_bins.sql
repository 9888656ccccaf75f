{%- set analyst_rules = creditmart._bin_rules(
    creditmart._analyst_definitions(ref('bin_definitions'), ref('_features'))
) %}
{%- set columns = creditmart._rule_columns() | join(', ') %}

with analyst_bins as (
    {{ creditmart._literal_rows(creditmart._rule_columns(), analyst_rules) }}
),

fitted_features as (
    select fitted.feature
    from {{ ref('model_features') }} as fitted
    inner join {{ ref('_feature_list') }} as listed
        on fitted.feature = listed.feature and fitted.feature_type = listed.feature_type
    where fitted.model_id = 'candidate' and fitted.bin_source = 'automatic'
),

-- An analyst's bins come first, then the candidate's automatic ones, and until there are any the fine classes.
offered as (
    select
        {{ columns }},
        'analyst' as bin_source,
        1 as precedence
    from analyst_bins

    union all

    select
        {{ columns }},
        'automatic' as bin_source,
        2 as precedence
    from {{ ref('model_bins') }}
    where model_id = 'candidate' and feature in (select fitted_features.feature from fitted_features)

    union all

    select
        {{ columns }},
        'fine classes' as bin_source,
        3 as precedence
    from {{ ref('fine_classes') }}
),

ranked as (
    select
        *,
        min(precedence) over (partition by feature) as first_precedence
    from offered
)

select
    {{ columns }},
    bin_source
from ranked
where precedence = first_precedence
