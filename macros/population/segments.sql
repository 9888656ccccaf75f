{# The segment of a row of _features. A project with no segments has the one segment 'all'. #}
{% macro _segment_of(sql) -%}
    {%- if sql is none -%}
        'all'
    {%- else -%}
        {%- set name = creditmart._as_text('(' ~ creditmart._own_sql(sql) ~ '\n)') -%}
        coalesce(case when lower(typeof({{ sql }}
        )) = 'double' then regexp_replace({{ name }}, '[.]0$', '') else {{ name }} end, '(none)')
    {%- endif -%}
{%- endmacro %}


{% macro _in_segment(segment, expression='_cm_segment') -%}
    {{ 'true' if segment == 'all' else expression ~ ' = ' ~ creditmart.text(segment) }}
{%- endmacro %}


{% macro _check_segment(records) %}
    {% if creditmart.setting('segment') is not none and creditmart._is_building() %}
        {% do creditmart._check_expression(
            creditmart.setting('segment'), records, creditmart._outcome_columns(), 'The setting segment'
        ) %}
    {% endif %}
{% endmacro %}


{# The names of the segments that the portfolio has now. #}
{% macro _segments(features) %}
    {% if creditmart.setting('segment') is none %}
        {{ return(['all']) }}
    {% endif %}
    {% set names = creditmart._read(
        'select distinct _cm_segment as segment from ' ~ features ~ ' order by 1 limit 51', needs=[features]
    ) | map(attribute='segment') | list %}
    {% if names | length > 50 %}
        {% do creditmart._refuse('The setting segment gives more than 50 segments. Group its values with a CASE.') %}
    {% endif %}
    {% for name in names if name == 'all' or name | lower | trim in ['', 'null'] %}
        {% do creditmart._refuse('The setting segment gives the name "' ~ name ~ '", which is reserved. Give another.') %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# A relation's rows, and those of real segments again as the segment 'all', so that one query reports both. #}
{% macro _with_whole(relation, columns) %}
    select segment, {{ columns | join(', ') }} from {{ relation }}
    union all
    select 'all' as segment, {{ columns | join(', ') }} from {{ relation }} where segment <> 'all'
{% endmacro %}


{# For messages: a name in quotes, with its segment where there are any. #}
{% macro _named_in_segment(name, segment) -%}
    '"' || {{ name }} || case when {{ segment }} = 'all' then '"' else '" in the segment "' || {{ segment }} || '"' end
{%- endmacro %}
