{#
    Goods and bads of every rule in every sample, empty bins included, from one pass over the wide table a segment.
    Each of `blocks` is {where, rules}, with the rules in order of feature and bin. `extra` names further columns of
    theirs to carry along. Rows with no outcome count as the sample 'no outcome'.
#}
{% macro _bin_counts(features, blocks, extra={}, sample='_cm_sample') %}
    {%- set keyed = [] -%}
    {%- set scans = [] -%}
    {%- for block in blocks if block.rules -%}
        {%- set cases = [] -%}
        {%- for rules in creditmart._group(block.rules, 'feature').values() -%}
            {%- set shift = keyed | length -%}
            {%- do cases.append(creditmart._bin_case(rules, shift)) -%}
            {%- for rule in rules -%}
                {%- do keyed.append(dict(rule, bin_key=rule.bin_number + shift)) -%}
            {%- endfor -%}
        {%- endfor -%}
        {%- do scans.append([cases, block.where]) -%}
    {%- endfor -%}
    {%- set columns = dict(extra, **creditmart._rule_columns()) -%}

    with rules as (
        {{ creditmart._literal_rows(dict(columns, bin_key='int'), keyed) }}
    ),

    binned as (
        {%- for cases, where in scans or [[[0], 'false']] %}
        {{ 'union all' if not loop.first }}
        select
        {{ creditmart._stack({'bin_key': cases}) }},
        {{ sample }} as _cm_counted_in,
        _cm_is_default,
        _cm_weight
        from {{ features }}
        where {{ where }}
        {%- endfor %}
    ),

    counts as (
        select
            bin_key,
            coalesce(_cm_counted_in, 'no outcome') as sample,
            _cm_is_default as is_default,
            sum(_cm_weight) as weight
        from binned
        group by bin_key, _cm_counted_in, _cm_is_default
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


{% macro _segment_blocks(rules, where) %}
    {% set blocks = [] %}
    {% for segment, own in creditmart._group(rules, 'segment').items() %}
        {% do blocks.append({'rules': own, 'where': where ~ ' and ' ~ creditmart._in_segment(segment)}) %}
    {% endfor %}
    {{ return(blocks) }}
{% endmacro %}


{# Counts with their WoE and IV, for each segment, feature and sample. #}
{% macro _bin_stats(features, rules, where, extra={}) %}
    with bin_counts as (
        {{ creditmart._bin_counts(features, creditmart._segment_blocks(rules, where), extra) }}
    )

    select * from (
        {{ creditmart.woe_table('bin_counts', by=['segment', 'feature', 'sample']) }}
    ) as bin_stats
{% endmacro %}
