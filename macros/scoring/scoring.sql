{#
    One card's score, log-odds of default and reason codes for the rows of `features` that it covers, beside the
    columns in `keep`. A card is {where, intercept, base_points, bins}, with the bins in order of feature and number.
#}
{% macro _scored(features, card, keep) %}
    {%- set by_feature = creditmart._group(card.bins, 'feature') -%}
    {%- set keep = (keep + ['']) | join(', ') -%}
    {#- A key orders features by points lost and then by place, and its remainder says which feature it is. -#}
    {%- set count = by_feature | length -%}
    {%- set keys = [] -%}

    with binned as (
        select
        {{ keep }}
        {%- for rules in by_feature.values() %}
        {{ creditmart._bin_case(rules) }} as _cm_bin_{{ loop.index }}{{ ',' if not loop.last }}
        {%- endfor %}
        from {{ features }}
        where {{ card.where }}
    ),

    pointed as (
        select
            {{ keep }}
            {%- for rules in by_feature.values() %}
            {{ creditmart._look_up('_cm_bin_' ~ loop.index, rules, rules | map(attribute='points')) }} as points_{{ loop.index }},
            {%- endfor %}
            {{ creditmart._number(card.intercept) }}
            {%- for rules in by_feature.values() %}
            + {{ creditmart._look_up('_cm_bin_' ~ loop.index, rules, creditmart._numbers(rules | map(attribute='log_odds'))) }}
            {%- endfor %} as log_odds
        from binned
    ),

    ranked_0 as (
        select
            *,
            {%- for rules in by_feature.values() %}
            {%- set best = (rules | selectattr('goods') | list + rules | selectattr('bads') | list) | map(attribute='points') | max %}
            {%- do keys.append('lost_' ~ loop.index) %}
            cast({{ best }} - points_{{ loop.index }} as bigint) * {{ count }} + {{ count - loop.index }} as {{ keys[-1] }},
            {%- endfor %}
            {{ card.base_points }}{% for place in range(count) %} + points_{{ place + 1 }}{% endfor %} as score
        from pointed
    )
    {%- for rank in range(1, 5) %},

    ranked_{{ rank }} as (
        select
            *,
            greatest(0{% for key in keys %}, {{
                key if rank == 1 else 'case when ' ~ key ~ ' < rank_' ~ (rank - 1) ~ ' then ' ~ key ~ ' else 0 end'
            }}{% endfor %}) as rank_{{ rank }}
        from ranked_{{ rank - 1 }}
    )
    {%- endfor %}

    select
        {{ keep }}score,
        log_odds
        {%- for rank in range(1, 5) %},
        case when rank_{{ rank }} >= {{ count }} then case mod(rank_{{ rank }}, {{ count }})
            {%- for name in creditmart._texts(by_feature) %} when {{ count - loop.index }} then {{ name }}{% endfor %} end
        end as reason_{{ rank }}
        {%- endfor %}
    from ranked_4
{% endmacro %}


{# The columns of _features that the mart scores carries. #}
{% macro _scored_columns() %}
    {{ return([
        '_cm_observation_id', '_cm_account_id', '_cm_period', '_cm_sample', '_cm_is_default', '_cm_pd_outcome', '_cm_weight',
        '_cm_failed_rule',
    ]) }}
{% endmacro %}


{% macro _look_up(bin_number, rules, values) -%}
    case {{ bin_number }}{% for rule, value in zip(rules, values) %} when {{ rule.bin_number }} then {{ value }}{% endfor %} end
{%- endmacro %}
