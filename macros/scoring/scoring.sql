{#
    One model's score and log-odds of default for every row of `features`, beside the columns in `keep`.
    `bins` are the rows of its scorecard, in order of feature and bin.
#}
{% macro _scored(features, bins, intercept, base_points, keep) %}
    {%- set by_feature = creditmart._group(bins, 'feature').values() | list -%}

    with binned as (
        select
        {%- for rules in by_feature %}
        {{ creditmart._bin_case(rules) }} as _cm_bin_{{ loop.index }},
        {%- endfor %}
        {{ keep | join(', ') }}
        from {{ features }}
    )

    select
        {{ keep | join(', ') }},
        {{ base_points }}
        {%- for rules in by_feature %}
        + case _cm_bin_{{ loop.index }}
            {%- for rule in rules %} when {{ rule.bin_number }} then {{ rule.points }}{% endfor %} end
        {%- endfor %} as score,
        {{ creditmart._number(intercept) }}
        {%- for rules in by_feature %}
        + {{ creditmart._number(rules[0].coefficient) }} * case _cm_bin_{{ loop.index }}
            {%- for rule, woe in zip(rules, creditmart._numbers(rules | map(attribute='woe'))) %}
            {{- ' ' }}when {{ rule.bin_number }} then {{ woe }}{% endfor %} end
        {%- endfor %} as log_odds
    from binned
{% endmacro %}


{# The models that marts cover, each with the rows of its scorecard as `bins`. #}
{% macro _cards(models, scorecard, features) %}
    {% set bins = creditmart._group(creditmart._read(
        'select * from ' ~ scorecard ~ " where kind <> 'base' order by model_id, feature_number, bin_number",
        needs=[scorecard]
    ), 'model_id') %}
    {% set columns = creditmart._columns(features) %}
    {% set cards = [] %}
    {% for model in creditmart._read('select * from ' ~ models ~ ' order by model_id', needs=[models]) %}
        {% if model.model_id in bins %}
            {% if creditmart._is_building() %}
                {% do creditmart._check_card_columns(model.model_id, bins[model.model_id], columns) %}
            {% endif %}
            {% do cards.append(dict(model, bins=bins[model.model_id])) %}
        {% endif %}
    {% endfor %}
    {{ return(cards) }}
{% endmacro %}


{# A category that has become a number would match no group, and every row would quietly score as unseen. #}
{% macro _check_card_columns(model_id, bins, columns) %}
    {% for bin in bins if bin.bin_number == 1 and bin.feature_type != 'rules' %}
        {% set kind = columns.get(bin.feature, {}).kind %}
        {% if kind != bin.feature_type %}
            {% do creditmart._refuse(
                'The model "' ~ model_id ~ '" scores "' ~ bin.feature ~ '" as a ' ~ bin.feature_type ~ ', but the portfolio '
                ~ ('now has it as a ' ~ kind if kind else 'no longer has that column')
                ~ '. Restore it in portfolio.sql, or run `creditmart fit`.'
            ) %}
        {% endif %}
    {% endfor %}
{% endmacro %}
