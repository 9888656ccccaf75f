{#
    A relation's columns as name: {name, type, kind}. The kind is number, category, date or other.
    Empty where the relation is not built yet.
#}
{% macro _columns(relation) %}
    {% if not creditmart._should_read(relation) %}
        {{ return({}) }}
    {% endif %}
    {{ return(adapter.dispatch('columns', 'creditmart')(relation)) }}
{% endmacro %}

{% macro default__columns(relation) %}
    {% set columns = {} %}
    {% for row in creditmart._read('describe select * from ' ~ relation) %}
        {% set type = 'nested' if row.column_type.endswith(']') else row.column_type.split('(')[0] | lower %}
        {% if type in ['float', 'double', 'decimal'] or type.endswith(('int', 'integer')) %}
            {% set kind = 'number' %}
        {% elif type in ['varchar', 'boolean', 'enum', 'uuid'] %}
            {% set kind = 'category' %}
        {% elif type.startswith(('date', 'timestamp')) %}
            {% set kind = 'date' %}
        {% else %}
            {% set kind = 'other' %}
        {% endif %}
        {% do columns.update({row.column_name: {'name': row.column_name, 'type': type, 'kind': kind}}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro _as_text(expression) -%}
    cast({{ expression }} as {{ dbt.type_string() }})
{%- endmacro %}


{# A numeric column as DOUBLE, with NaN as NULL. #}
{% macro _as_double(column) %}
    {{ return(adapter.dispatch('as_double', 'creditmart')(creditmart.column(column.name), column.type)) }}
{% endmacro %}

{# A FLOAT 0.7 widens to 0.699999988, below a cut at 0.7. Going through text keeps the number as written. #}
{% macro default__as_double(name, type) -%}
    {%- if type in ['float', 'decimal'] -%}
        nullif(cast(cast({{ name }} as varchar) as double), cast('nan' as double))
    {%- elif type == 'double' -%}
        nullif({{ name }}, cast('nan' as double))
    {%- else -%}
        cast({{ name }} as double)
    {%- endif -%}
{%- endmacro %}
