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


{# The condition that a row meets the user's cut-off, or none if there is no cut-off. #}
{% macro _meets_cutoff(score, pd) %}
    {% if creditmart.setting('cutoff_score') is not none %}
        {{ return(score ~ ' >= ' ~ creditmart._number(creditmart.setting('cutoff_score'))) }}
    {% elif creditmart.setting('cutoff_pd') is not none %}
        {{ return(pd ~ ' <= ' ~ creditmart._number(creditmart.setting('cutoff_pd'))) }}
    {% endif %}
    {{ return(none) }}
{% endmacro %}


{% macro _given_or_null(name) %}
    {{ return('cast(null as double)' if creditmart.setting(name) is none else creditmart._number(creditmart.setting(name))) }}
{% endmacro %}
