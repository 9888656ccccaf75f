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
