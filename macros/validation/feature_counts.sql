{#
    The rows in each bin of the models' features, by sample and period, from one pass over the wide table a block.
    Each of `blocks` is {where, features}, and each feature is {rules, is_outside, points}. The last two are SQL, and
    `points` is for an audited model, whose points vary within a bin.
#}
{% macro _feature_counts(features, blocks) %}
    {%- set keyed, scans = [], [] -%}
    {%- for block in blocks -%}
        {%- set lists = {'bin_key': [], '_cm_is_outside': [], '_cm_points': []} -%}
        {%- for feature in block.features -%}
            {%- set shift = keyed | length -%}
            {%- do lists.bin_key.append(creditmart._bin_case(feature.rules, shift)) -%}
            {%- do lists._cm_is_outside.append(feature.is_outside) -%}
            {%- do lists._cm_points.append(feature.points or 'cast(null as double)') -%}
            {%- for rule in feature.rules -%}
                {%- do keyed.append(dict(rule, bin_key=rule.bin_number + shift)) -%}
            {%- endfor -%}
        {%- endfor -%}
        {%- do scans.append([lists, block.where]) -%}
    {%- endfor -%}
    {%- set nothing = {'bin_key': [0], '_cm_is_outside': ['false'], '_cm_points': ['0e0']} -%}

    with rules as (
        {{ creditmart._literal_rows({
            'model_id': 'text', 'segment': 'text', 'feature': 'text', 'bin_number': 'int', 'bin': 'text', 'bin_key': 'int',
        }, keyed) }}
    ),

    binned as (
        {%- for lists, where in scans or [[nothing, 'false']] %}
        {{ 'union all' if not loop.first }}
        select
        {{ creditmart._stack(lists) }},
        _cm_sample,
        _cm_report_period,
        _cm_is_default,
        _cm_weight
        from {{ features }}
        where {{ where }}
        {%- endfor %}
    ),

    counts as (
        select
            bin_key,
            coalesce(_cm_sample, 'no outcome') as sample,
            _cm_report_period as period,
            sum(_cm_weight) as observations,
            sum(case when _cm_is_default = 0 then _cm_weight end) as goods,
            sum(case when _cm_is_default = 1 then _cm_weight end) as bads,
            sum(case when _cm_is_outside then _cm_weight end) as out_of_range,
            sum(case when _cm_points is not null then _cm_weight end) as with_points,
            sum(_cm_points * _cm_weight) as all_points
        from binned
        group by bin_key, _cm_sample, _cm_report_period
    ),

    pooled as (
        {{ creditmart._pooled(
            'counts', ['bin_key'], ['observations', 'goods', 'bads', 'out_of_range', 'with_points', 'all_points'],
            over=['sample', 'period']
        ) }}
    ),

    slices as (
        select distinct rules.model_id, rules.segment, pooled.sample, pooled.period
        from pooled
        inner join rules on pooled.bin_key = rules.bin_key
    )

    select
        {{ creditmart._slice('slices') }},
        rules.feature,
        rules.bin_number,
        rules.bin,
        {%- for name in ['observations', 'goods', 'bads', 'out_of_range'] %}
        coalesce(pooled.{{ name }}, 0) as {{ name }},
        {%- endfor %}
        round(pooled.all_points / nullif(pooled.with_points, 0), 8) as mean_points
    from slices
    inner join rules on {{ creditmart._same_card('slices', 'rules') }}
    left join pooled
        on rules.bin_key = pooled.bin_key and slices.sample = pooled.sample and slices.period is not distinct from pooled.period
{% endmacro %}


{# The blocks of our own cards. A value is out of range if it is beyond all those of training, and no listed code. #}
{% macro _card_blocks(cards, model_features) %}
    {% set ranges = {} %}
    {% for row in creditmart._read('select * from ' ~ model_features ~ ' where lowest is not null', needs=[model_features]) %}
        {% do ranges.update({(row.model_id, row.segment, row.feature): creditmart._numbers([row.lowest, row.highest])}) %}
    {% endfor %}
    {% set blocks = [] %}
    {% for card in cards %}
        {% set features = [] %}
        {% for name, rules in creditmart._group(card.bins, 'feature').items() %}
            {% set ends = ranges.get((card.model_id, card.segment, name)) %}
            {% do features.append({
                'rules': rules,
                'is_outside': creditmart._ranged_value(rules) ~ ' not between ' ~ ends | join(' and ') if ends else 'false',
            }) %}
        {% endfor %}
        {% do blocks.append({'where': card.where, 'features': features}) %}
    {% endfor %}
    {{ return(blocks) }}
{% endmacro %}
