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
    {%- set points = card.bins | map(attribute='points') | list -%}
    {%- set key_type = 'int' if (points | max - points | min + 1) * count < 2 ** 31 else 'bigint' -%}

    with pointed as (
        select
        {{ keep }}
        {%- for rules in by_feature.values() %}
        {{ creditmart._bin_case(rules, results=rules | map(attribute='points') | list) }} as _cm_points_{{ loop.index }},
        {%- endfor %}
        {{ creditmart._number(card.intercept) }}
        {%- for rules in by_feature.values() %}
        + {{ creditmart._bin_case(rules, results=creditmart._numbers(rules | map(attribute='log_odds'))) }}
        {%- endfor %} as log_odds
        from {{ features }}
        where {{ card.where }}
    ),

    ranked_0 as (
        select
            *,
            {%- for rules in by_feature.values() %}
            {%- set best = (rules | selectattr('goods') | list + rules | selectattr('bads') | list) | map(attribute='points') | max %}
            {%- do keys.append('lost_' ~ loop.index) %}
            cast({{ best }} - _cm_points_{{ loop.index }} as {{ key_type }}) * {{ count }} + {{ count - loop.index }} as {{ keys[-1] }},
            {%- endfor %}
            {{ card.base_points }}{% for place in range(count) %} + _cm_points_{{ place + 1 }}{% endfor %} as score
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
        case when rank_{{ rank }} >= {{ count }}
            then {{ creditmart._nth(count ~ ' - mod(rank_' ~ rank ~ ', ' ~ count ~ ')', creditmart._texts(by_feature)) }}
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
