{# PD = a (c + x)^b, held between the floor and 1. #}
{% macro power_curve(x, a, b, c, floor=0) -%}
    case
        when ({{ c }}) + ({{ x }}) <= 0 then {{ floor }}
        when ({{ c }}) + ({{ x }}) > 0
            then greatest({{ floor }}, exp(least(0, ln({{ a }}) + ({{ b }}) * ln(({{ c }}) + ({{ x }})))))
    end
{%- endmacro %}


{% macro _curve_columns() %}
    {{ return([
        'score_factor', 'score_offset', 'calibration_intercept', 'calibration_slope', 'power_a', 'power_b', 'power_c', 'power_floor',
    ]) }}
{% endmacro %}


{# A score's PD by each kind of calibration. `curve` has the SQL of the columns that the wanted kind needs. #}
{% macro _curves(score, curve) %}
    {{ return({
        'logit': creditmart.logistic(curve.calibration_intercept ~ ' + ' ~ curve.calibration_slope ~ ' * ' ~ score),
        'power_curve': creditmart.power_curve(
            '(' ~ curve.score_offset ~ ' - ' ~ score ~ ') / ' ~ curve.score_factor,
            curve.power_a, curve.power_b, curve.power_c, curve.power_floor | default(0)
        ),
    }) }}
{% endmacro %}


{# Adds pd, grade and grade_pd to rows with a model_id and a score. The marts and `fit` come through here. #}
{% macro _calibrated(relation, models, grades) %}
    {%- set columns = {} -%}
    {%- for name in creditmart._curve_columns() -%}
        {%- do columns.update({name: 'models.' ~ name}) -%}
    {%- endfor -%}
    {%- set curves = creditmart._curves('given.score', columns) -%}

    with with_pd as (
        select
            given.*,
            case when models.calibration = 'power_curve' then {{ curves.power_curve }} else {{ curves.logit }} end as pd
        from {{ relation }} as given
        inner join {{ models }} as models on given.model_id = models.model_id
    )

    select
        with_pd.*,
        grades.grade,
        grades.grade_pd
    from with_pd
    left join {{ grades }} as grades
        on
            with_pd.model_id = grades.model_id
            and with_pd.pd >= grades.pd_low
            and (with_pd.pd < grades.pd_high or grades.pd_high = 1)
{% endmacro %}


{# The unrounded score that a PD stands for. A PD of 0 or 1 is moved just inside. #}
{% macro _score_of(pd, factor, offset) -%}
    case when {{ pd }} is not null then
        {{ offset }} + {{ factor }} * ln(greatest(1 - {{ pd }}, 1e-17) / greatest({{ pd }}, 1e-17))
    end
{%- endmacro %}
