{#
    Goods and bads of every rule in every sample, empty bins included, from one pass over the wide table.
    `rules` are in order of feature and bin. `extra` names further columns of theirs to carry along.
    Rows with no outcome count as the sample 'no outcome'.
#}
{% macro _bin_counts(features, rules, where='true', extra={}) %}
    {%- set cases = [] -%}
    {%- set keyed = [] -%}
    {%- for rule in rules -%}
        {%- if rule.bin_number == 1 -%}
            {%- do cases.append([]) -%}
        {%- endif -%}
        {%- do cases[-1].append(rule) -%}
    {%- endfor -%}
    {%- set expressions = [] -%}
    {%- for feature_rules in cases -%}
        {%- set shift = keyed | length -%}
        {%- do expressions.append(creditmart._bin_case(feature_rules, shift)) -%}
        {%- for rule in feature_rules -%}
            {%- do keyed.append(dict(rule, bin_key=rule.bin_number + shift)) -%}
        {%- endfor -%}
    {%- endfor -%}
    {%- set columns = dict(extra, **creditmart._rule_columns()) -%}

    with rules as (
        {{ creditmart._literal_rows(dict(columns, bin_key='int'), keyed) }}
    ),

    binned as (
        select
        {{ creditmart._stack({'bin_key': expressions or [0]}) }},
        _cm_sample,
        _cm_is_default,
        _cm_weight
        from {{ features }}
        where {{ where }}
    ),

    counts as (
        select
            bin_key,
            coalesce(_cm_sample, 'no outcome') as sample,
            _cm_is_default as is_default,
            sum(_cm_weight) as weight
        from binned
        group by bin_key, _cm_sample, _cm_is_default
    ),

    samples as (
        select sample from counts
        union
        select 'train'
    )

    select
        {%- for name in columns %}
        rules.{{ name }},
        {%- endfor %}
        samples.sample,
        cast(coalesce(sum(counts.weight), 0) as double) as observations,
        cast(coalesce(sum(case when counts.is_default = 0 then counts.weight end), 0) as double) as goods,
        cast(coalesce(sum(case when counts.is_default = 1 then counts.weight end), 0) as double) as bads
    from rules
    cross join samples
    left join counts on rules.bin_key = counts.bin_key and samples.sample = counts.sample
    group by {% for name in columns %}rules.{{ name }}, {% endfor %}samples.sample
{% endmacro %}


{# Counts with their WoE and IV, for each feature and sample. #}
{% macro _bin_stats(features, rules, where, extra={}) %}
    with bin_counts as (
        {{ creditmart._bin_counts(features, rules, where, extra) }}
    )

    select * from (
        {{ creditmart.woe_table('bin_counts', by=['feature', 'sample']) }}
    ) as bin_stats
{% endmacro %}
