{# The name of the first eligibility rule that the row does not meet. A rule that is NULL is not met. #}
{% macro _failed_rule() -%}
    {%- if creditmart.setting('eligibility') -%}
    case
        {%- for name, condition in creditmart.setting('eligibility').items() %}
        when not coalesce((
            {{ condition }}
        ), false) then {{ creditmart.text(name) }}
        {%- endfor %}
    end
    {%- else -%}
    {{ creditmart._as_text('null') }}
    {%- endif -%}
{%- endmacro %}


{% macro _check_eligibility(records) %}
    {% for name, condition in creditmart.setting('eligibility').items() if creditmart._is_building() %}
        {% do creditmart._check_condition(
            condition, records, creditmart._outcome_columns(), 'The eligibility rule "' ~ name ~ '"'
        ) %}
    {% endfor %}
{% endmacro %}
