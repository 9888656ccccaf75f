{# Green, amber or red against a setting of [amber, red]. A value on a limit takes the better colour. #}
{% macro verdict(value, limits) -%}
    {%- set pair = creditmart.setting(limits) -%}
    {%- set worse = {'falling limits': '<', 'rising limits': '>'}.get(creditmart._settings()[limits][1] | string) -%}
    {%- if worse is none -%}
        {%- do creditmart._refuse("verdict() needs the name of a setting of limits, such as 'p_value_limits'.") -%}
    {%- endif -%}
    {%- set amber, red = creditmart._numbers(pair) -%}
    case
        when {{ value }} {{ worse }} {{ red }} then 'red'
        when {{ value }} {{ worse }} {{ amber }} then 'amber'
        when {{ value }} is not null then 'green'
    end
{%- endmacro %}


{# Why a group's ranking cannot be judged, or 'ok'. #}
{% macro _ranking_status(observations, defaults) -%}
    {%- set least = creditmart._number(creditmart.setting('min_class_size')) -%}
    case
        when coalesce({{ observations }}, 0) = 0 then 'no outcomes'
        when {{ defaults }} = 0 then 'no defaults'
        when {{ defaults }} = {{ observations }} then 'only defaults'
        when {{ defaults }} < {{ least }} then 'too few defaults'
        when {{ observations }} - {{ defaults }} < {{ least }} then 'too few goods'
        else 'ok'
    end
{%- endmacro %}


{% macro _enough_rows() %}
    {{ return(creditmart._number(10 * creditmart.setting('min_class_size'))) }}
{% endmacro %}


{# A few rows can show a fault, but not that there is none. #}
{% macro _unless_few(verdict, observations) -%}
    nullif({{ verdict }}, case when {{ observations }} < {{ creditmart._enough_rows() }} then 'green' end)
{%- endmacro %}


{# With no default, a PD cannot be too low. Jeffreys' prior would say so wherever far less than one was expected. #}
{% macro _accuracy_verdict(observations, defaults, jeffreys_p) -%}
    {%- set p = 'case when ' ~ defaults ~ ' = 0 and ' ~ observations ~ ' > 0 then 1 else ' ~ jeffreys_p ~ ' end' -%}
    {{ creditmart._unless_few(creditmart.verdict(p, 'p_value_limits'), observations) }}
{%- endmacro %}
