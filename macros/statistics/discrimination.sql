{#
    AUC, Gini and KS from counts of goods and bads by score, where a higher score is safer. Ties count half.
    For single observations, pass goods='1 - is_default' and bads='is_default'. With one class, all three are NULL.
#}
{% macro discrimination(relation, by=[], score='score', goods='goods', bads='bads') %}
    {%- set by = creditmart._by(by) -%}
    {%- set keys = (by + ['']) | join(', ') -%}
    {%- set partition = creditmart._partition(by) -%}
    {%- set up_to_here = partition ~ ' order by ranked_score rows between unbounded preceding and current row' -%}

    with ranking_histogram as (
        select
            {{ keys }}{{ score }} as ranked_score,
            cast(sum({{ goods }}) as double) as goods,
            cast(sum({{ bads }}) as double) as bads
        from {{ relation }}
        where {{ score }} is not null
        group by {{ keys }}{{ score }}
    ),

    ranking_shares as (
        select
            *,
            goods / nullif(sum(goods) over ({{ partition }}), 0) as good_share,
            bads / nullif(sum(bads) over ({{ partition }}), 0) as bad_share
        from ranking_histogram
    ),

    ranking_curve as (
        select
            *,
            sum(good_share) over ({{ up_to_here }}) as goods_up_to,
            sum(bad_share) over ({{ up_to_here }}) as bads_up_to
        from ranking_shares
    )

    select
        {{ keys }}sum(goods + bads) as observations,
        sum(bads) as defaults,
        sum(good_share * (bads_up_to - bad_share / 2)) as auc,
        2 * sum(good_share * (bads_up_to - bad_share / 2)) - 1 as gini,
        max(abs(bads_up_to - goods_up_to)) as ks
    from ranking_curve
    {{ 'group by ' ~ by | join(', ') if by }}
{% endmacro %}


{% macro auc_band(auc) -%}
    case
        when {{ auc }} < 0.5 then 'worse than chance'
        when {{ auc }} < 0.6 then 'bad'
        when {{ auc }} < 0.7 then 'poor'
        when {{ auc }} < 0.8 then 'fair'
        when {{ auc }} < 0.9 then 'good'
        when {{ auc }} >= 0.9 then 'excellent'
    end
{%- endmacro %}
