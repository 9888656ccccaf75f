{# A model's scores as a query that needs no other table, for `score` and `export`. A row with no card gets NULLs. #}
{% macro _standalone_scores(source, cards, model, grades, keep) %}
    {%- set names = (keep + ['']) | join(', ') -%}
    {%- set curve = {} -%}
    {%- for name, value in model.items() if value is number -%}
        {%- do curve.update({name: '(' ~ creditmart._number(value) ~ ')'}) -%}
    {%- endfor -%}

    select
        {{ names }}score,
        pd,
        case
            {%- for grade in grades %}
            when pd {{ '<=' if loop.last else '<' }} {{ creditmart._number(grade.pd_high) }} then {{ creditmart.text(grade.grade) }}
            {%- endfor %}
        end as grade,
        reason_1, reason_2, reason_3, reason_4
    from (
        select *, {{ creditmart._curves('cast(score as double)', curve)[model.calibration] }} as pd
        from (
            {%- for card in cards %}
            {{ 'union all' if not loop.first }}
            select {{ names }}score, reason_1, reason_2, reason_3, reason_4
            from ({{ creditmart._scored(source, card, keep) }}) as card_{{ loop.index }}
            {%- endfor %}
            {%- if cards[0].segment != 'all' %}
            union all
            select {{ names }}null, null, null, null, null
            from {{ source }}
            where not coalesce({{ cards | map(attribute='where') | join(' or ') }}, false)
            {%- endif %}
        ) as scored
    ) as calibrated
{% endmacro %}


{# The rows of model_columns: what the cards and their segments read, and what names a row. #}
{% macro _fit_columns(bins) %}
    {% set columns = creditmart._columns(ref('_features')) %}
    {% set words = creditmart._words(creditmart.setting('segment') or '') %}
    {% for row in bins if row.kind == 'rule' %}
        {% do words.extend(creditmart._words(fromjson(row.matches))) %}
    {% endfor %}
    {% set ruled = bins | selectattr('kind', 'eq', 'rule') | map(attribute='feature') | list %}
    {% set binned = bins | map(attribute='feature') | reject('in', ruled) | list %}
    {% set keys = [creditmart.setting('id_column'), creditmart.setting('period_column') if creditmart._accounts_recur()] %}
    {% set rows = [] %}
    {% for name, column in columns.items() if not name.startswith('_cm_') %}
        {% for role, applies in [['key', name in keys and name != '_row_number'], ['input', name in binned or name | lower in words]] if applies %}
            {% do rows.append({'column_name': name, 'role': role, 'kind': 'boolean' if column.type == 'boolean' else column.kind}) %}
        {% endfor %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}
