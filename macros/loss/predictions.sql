{# The fitted LGD and CCF models, from the seed model_loss_terms, as model_id: rows. #}
{% macro _loss_models(terms, model_list) %}
    {% set query %}
        select terms.*, coalesce(models.status, 'candidate') as status
        from {{ terms }} as terms
        left join {{ model_list }} as models on terms.model_id = models.model_id
        where coalesce(models.status, 'candidate') in ('candidate', 'champion')
        order by 1, terms.term_number
    {% endset %}
    {{ return(creditmart._group(creditmart._read(query, needs=[terms, model_list]), 'model_id')) }}
{% endmacro %}


{# The columns that those models, or the next fit, read. #}
{% macro _loss_columns(models, columns, with_settings) %}
    {% set names = creditmart.setting('lgd_features') + creditmart.setting('ccf_features') if with_settings else [] %}
    {% for rows in models.values() %}
        {% do names.extend(rows | map(attribute='feature') | select) %}
    {% endfor %}
    {% set found = {} %}
    {% for name in names if name in columns %}
        {% do found.update({name: columns[name]}) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{#
    One model's estimate of a target: (1 - P(0)) x (P(1 | not 0) + (1 - P(1 | not 0)) x the beta mean). A stage that is
    not there adds nothing, and a target that is not there is NULL.
#}
{% macro _loss_estimate(rows, target, columns, table) %}
    {% set stages = creditmart._group(rows | selectattr('target', 'eq', target), 'stage') %}
    {% if not stages %}
        {{ return('cast(null as double)') }}
    {% endif %}
    {% set chances = {'zero': '0', 'one': '0', 'mean': '0'} %}
    {% for stage in chances if stage in stages %}
        {% set parts = [] %}
        {% for row in stages[stage] %}
            {% do parts.append('(' ~ creditmart._number(row.coefficient) ~ ')' ~ creditmart._loss_factor(row, columns, table)) %}
        {% endfor %}
        {% do chances.update({stage: creditmart.logistic(parts | join(' + '))}) %}
    {% endfor %}
    {{ return('(1 - ' ~ chances.zero ~ ')\n            * (1 - (1 - ' ~ chances.one ~ ')\n            * (1 - ' ~ chances.mean ~ '))') }}
{% endmacro %}


{# A number that is missing takes its training mean. A category with no term counts as the commonest. #}
{% macro _loss_factor(row, columns, table) %}
    {% if row.feature is none %}
        {{ return('') }}
    {% endif %}
    {% set kind = 'number' if row.category is none else 'category' %}
    {% if creditmart._is_building() and columns.get(row.feature, {}).kind != kind %}
        {% do creditmart._refuse(
            'The ' ~ row.target ~ ' model of "' ~ row.model_id ~ '" reads "' ~ row.feature ~ '" as a ' ~ kind ~ ', but ' ~ table
            ~ ' has no such column of that kind. Add it there, or change lgd_features and ccf_features and run `creditmart fit`.'
        ) %}
    {% endif %}
    {% set name = creditmart.column(row.feature) %}
    {% if kind == 'number' %}
        {{ return(' * case when abs(' ~ name ~ ") < cast('inf' as double) then " ~ name ~ ' else ' ~ creditmart._number(row.stand_in) ~ ' end') }}
    {% endif %}
    {% set category = fromjson(row.category)[0] %}
    {% set test = name ~ ' is null' if category is none else creditmart._as_text(name) ~ ' = ' ~ creditmart.text(category) %}
    {{ return(' * case when ' ~ test ~ ' then 1 else 0 end') }}
{% endmacro %}
