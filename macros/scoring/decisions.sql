{# The condition that a row meets the user's cut-off, or none if there is no cut-off. #}
{% macro _meets_cutoff(score, pd) %}
    {% if creditmart.setting('cutoff_score') is not none %}
        {{ return(score ~ ' >= ' ~ creditmart._number(creditmart.setting('cutoff_score'))) }}
    {% elif creditmart.setting('cutoff_pd') is not none %}
        {{ return(pd ~ ' <= ' ~ creditmart._number(creditmart.setting('cutoff_pd'))) }}
    {% endif %}
    {{ return(none) }}
{% endmacro %}
