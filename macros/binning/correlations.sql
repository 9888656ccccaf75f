{# The weighted mean of the product of every pair of one segment's WoE values, over its training rows. #}
{% macro _woe_products(features, bins) %}
    {%- set by_feature = creditmart._group(bins, 'feature') -%}
    {%- set names = creditmart._texts(by_feature) -%}
    {%- set pairs = {'feature': [], 'other_feature': [], 'product': []} -%}

    with coded as (
        select
        {%- for rules in by_feature.values() %}
        {{ creditmart._bin_case(rules, results=creditmart._numbers(rules | map(attribute='woe'))) }}
            * sqrt(cast(_cm_weight as double)) as _cm_woe_{{ loop.index0 }},
        {%- endfor %}
        cast(_cm_weight as double) as weight
        from {{ features }}
        where {{ creditmart._is_training() }} and {{ creditmart._in_segment(bins[0].segment) }}
    ),

    sums as (
        select
            {%- for i in range(names | length) %}
            {%- for j in range(i + 1) %}
            {%- do pairs.feature.append(names[i]) %}
            {%- do pairs.other_feature.append(names[j]) %}
            {%- do pairs.product.append('sum_' ~ i ~ '_' ~ j ~ ' / weight') %}
            sum(_cm_woe_{{ i }} * _cm_woe_{{ j }}) as sum_{{ i }}_{{ j }},
            {%- endfor %}
            {%- endfor %}
            sum(weight) as weight
        from coded
        {{ creditmart._as_one_group() }}
    )

    select
        {{ creditmart.text(bins[0].segment) }} as segment,
        {{ creditmart._stack(pairs) }}
    from sums
{% endmacro %}
