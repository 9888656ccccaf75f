{# Each row's leaf of one card's benchmark tree, counted. `bins` are the model's rules of the features that it splits on. #}
{% macro _leaf_counts(features, card, leaves, bins) %}
    {%- set by_feature = creditmart._group(bins, 'feature') -%}
    {%- set names = by_feature | list -%}

    with binned as (
        select
        {%- for rules in by_feature.values() %}
        {{ creditmart._bin_case(rules) }} as _cm_bin_{{ loop.index0 }},
        {%- endfor %}
        _cm_sample,
        _cm_is_default,
        _cm_weight
        from {{ features }}
        where _cm_sample is not null and {{ card.where }}
    )

    select
        {{ creditmart.text(card.model_id) }} as model_id,
        {{ creditmart.text(card.segment) }} as segment,
        _cm_sample as sample,
        case
            {%- for leaf in leaves %}
            when true
            {%- for feature, numbers in fromjson(leaf.conditions).items() %}
            {{- ' ' }}and _cm_bin_{{ names.index(feature) }} in ({{ numbers | join(', ') }})
            {%- endfor %} then {{ leaf.leaf }}
            {%- endfor %}
        end as leaf,
        cast(sum(_cm_weight * (1 - _cm_is_default)) as double) as goods,
        cast(sum(_cm_weight * _cm_is_default) as double) as bads
    from binned
    group by 3, 4
{% endmacro %}


{# The queries of all trees that can still be scored. One whose columns are gone must not stop the scorecard. #}
{% macro _tree_queries(features, cards, model_tree, model_bins, model_features) %}
    {% set leaves = creditmart._read('select * from ' ~ model_tree ~ ' order by leaf', needs=[model_tree]) %}
    {% set query %}
        select bins.*, features.feature_type
        from {{ model_bins }} as bins
        inner join {{ model_features }} as features using (model_id, segment, feature)
        order by features.feature_number, bins.bin_number
    {% endset %}
    {% set bins = creditmart._read(query, needs=[model_bins, model_features]) if leaves else [] %}
    {% set columns = creditmart._columns(features) %}
    {% set queries = [] %}
    {% for card in cards %}
        {% set own = leaves | selectattr('model_id', 'eq', card.model_id) | selectattr('segment', 'eq', card.segment) | list %}
        {% set used = [] %}
        {% for leaf in own %}
            {% do used.extend(fromjson(leaf.conditions)) %}
        {% endfor %}
        {% set rules = bins | selectattr('model_id', 'eq', card.model_id) | selectattr('segment', 'eq', card.segment)
            | selectattr('feature', 'in', used) | list %}
        {% if own and not creditmart._changed_features(rules, columns) %}
            {% do queries.append(creditmart._leaf_counts(features, card, own, rules)) %}
        {% endif %}
    {% endfor %}
    {{ return(queries) }}
{% endmacro %}
