{# The queries of `creditmart compare`. `queries` are the two models' scores of the portfolio. #}

{% macro _compare_source() %}
    {% set kinds = {} %}
    {% for name, column in creditmart._columns(ref('_features')).items() %}
        {% do kinds.update({name: column.kind}) %}
    {% endfor %}
    {{ return([ref('_features') | string, kinds]) }}
{% endmacro %}


{% macro _compare_ranking(queries) %}
    with scored as (
        {%- for query in queries %}
        {{ 'union all' if not loop.first }}
        select {{ loop.index }} as side, * from ({{ query }}) as own where _cm_sample is not null
        {%- endfor %}
    )

    select
        _cm_sample as sample,
        max(observations) as observations,
        max(case when side = 1 then gini end) as first,
        max(case when side = 2 then gini end) as second
    from ({{ creditmart.discrimination(
        'scored', ['side', '_cm_sample'], goods='_cm_weight * (1 - _cm_is_default)', bads='_cm_weight * _cm_is_default'
    ) }}) as ranking
    group by _cm_sample
    order by _cm_sample desc
{% endmacro %}


{% macro _compare_rule(approval_rate) %}
    {% if approval_rate is none and creditmart._meets_cutoff('score', 'pd') %}
        {{ return("at the project's cut-off") }}
    {% endif %}
    {{ return('with each approving its best ' ~ '%g' % (100 * (approval_rate or 0.8)) ~ '%, ties included') }}
{% endmacro %}


{% macro _compare_swaps(queries, approval_rate) %}
    {%- set cutoff = creditmart._meets_cutoff('score', 'pd') if approval_rate is none else none -%}

    with scored as (
        {%- for query in queries %}
        {{ 'union all' if not loop.first }}
        select {{ 3 - loop.index }} as side, * from ({{ query }}) as own where _cm_failed_rule is null
        {%- endfor %}
    ),

    judged as (
        select
            *,
            {{ cutoff or 'coalesce(sum(_cm_weight) over (partition by side order by score desc range between unbounded preceding'
                ~ ' and 1 preceding), 0) < ' ~ creditmart._number(approval_rate or 0.8) ~ ' * sum(_cm_weight) over (partition by side)' }}
                as is_approved
        from scored
        where _cm_sample in ('test', 'oot') or not exists (select 1 from scored where _cm_sample in ('test', 'oot'))
    ),

    paired as (
        select sum(case when is_approved then side else 0 end) as approvers, max(_cm_weight) as weight, max(_cm_is_default) as is_default
        from judged
        group by _cm_observation_id
    )

    select
        cast(approvers as int) as approvers,
        cast(sum(weight) as double) as observations,
        cast(sum(weight) / sum(sum(weight)) over () as double) as share,
        cast(sum(weight * is_default) / nullif(sum(case when is_default is not null then weight end), 0) as double) as bad_rate
    from paired
    group by approvers
    order by approvers desc
{% endmacro %}
