{# `by` as a checked list of column names. #}
{% macro _by(by) %}
    {% if by is string %}
        {{ return([by]) }}
    {% elif not creditmart._is_list(by) %}
        {% do creditmart._refuse("by must be a list of column names, such as by=['model_id', 'sample'].") %}
    {% endif %}
    {{ return(by | list) }}
{% endmacro %}


{% macro _partition(by) -%}
    {{ 'partition by ' ~ by | join(', ') if by }}
{%- endmacro %}


{# A windowed sum of counts that is the same in whatever order the rows arrive, which a sum of doubles is not. #}
{% macro _exact_sum(counts, window) -%}
    cast(sum(cast({{ counts }} as decimal(38, 12))) over ({{ window }}) as double)
{%- endmacro %}
